"""The solvers that several benchmarks enter, by the names that they have in every table."""
Entrants = dict[str, str]  # the options of each

DEFAULT = "a2gd"
ACCELERATED = "a2gd, memory 0"
# The program's problems have preferences of their own, which these undo.
TUNED = "-tao_type a2gd -tao_a2gd_variant tuned"
OURS = {DEFAULT: f"{TUNED} -tao_a2gd_memory default", ACCELERATED: f"{TUNED} -tao_a2gd_memory 0"}
NO_OPTION = {"a2gd, no option": "-tao_type a2gd"}  # which may look for a metric


def types(*names: str) -> Entrants:
    return {name: f"-tao_type {name}" for name in names}


def scalar(*names: str) -> Entrants:
    """L-BFGS solvers with scalar scaling, which is usually faster than their default."""
    return {f"{name}, scalar": f"-tao_type {name} -tao_{name}_mat_lmvm_scale_type scalar"
            for name in names}


def ours(pc: str = "none") -> Entrants:
    """With that preconditioner as the metric."""
    return {name if pc == "none" else f"{name}, {pc}": f"{options} -tao_a2gd_pc_type {pc}"
            for name, options in OURS.items()}


def gradient_peers(bounded: bool) -> Entrants:
    lbfgs = "blmvm" if bounded else "lmvm"
    return {**scalar(lbfgs, "bqnls"), **types(lbfgs, "bqnls", "bncg")}


def light_multigrid(prefix: str, pc: str) -> str:
    """The settings that a2gd chooses for itself."""
    settings = ["coarsen_type HMIS", "interp_type ext+i", "P_max 4", "agg_nl 1", "no_CF",
                "relax_type_down l1-Gauss-Seidel", "relax_type_up backward-l1-Gauss-Seidel"]
    return " ".join([f"-{prefix}pc_type {pc}", *(f"-{prefix}pc_hypre_boomeramg_{setting}"
                                                 for setting in settings if pc == "hypre")])


def newton(pc: str) -> Entrants:
    return {f"bnls, {pc}": f"-tao_type bnls -tao_bnk_pc_type {pc}",
            f"tron, {pc}": f"-tao_type tron -pc_type {pc}"}
