"""The composite problems: the information matrix, and least squares with l1-2."""
from bench.paper import methods, summary
from bench.paper.study import Arguments, Series, Study

# PETSc's solvers take no prox.
METHODS = [methods.PAPER, methods.ADPROXGD, methods.FISTA, methods.AORHB, methods.TUNED,
           methods.DEFAULT]


def time_share(series: Series) -> str:
    return f"{series.median(lambda run: run.report['gradient_and_prox_share']):.0%}"


def matrix_error(series: Series) -> str:
    return f"{series.median(lambda run: run.report['check']['relative_error']):.1e}"


def recovery_error(series: Series) -> str:
    return f"{series.median(lambda run: run.report['recovery_error']):.1e}"


def run(study: Study) -> None:
    settings: dict[str, Arguments] = {"setting 1": ["-setting", 1], "setting 2": ["-setting", 2],
                                      "setting 2 to 1e-9": ["-setting", 2, "-tao_gttol", 1e-9]}
    sizes: Arguments = []
    if study.quick:
        settings = {"8 variables": ["-variables", 8, "-samples", 20]}
        sizes = ["-rows", 30, "-columns", 60, "-nonzeros", 3]

    panels = {}
    for name, options in settings.items():
        results = study.compare(["mle", *options, "-check"], METHODS, seeded=True)
        panels[f"MLE, {name}"] = results
        study.write(f"## Information matrix, {name}")
        study.write(summary.counts_table(
            results, {"time in gradient and prox": time_share, "error in X": matrix_error}))

    panels["ℓ₁₋₂"] = study.compare(["sparse", *sizes], METHODS, seeded=True)
    study.write("## Least squares with ℓ₁₋₂")
    study.write(summary.counts_table(panels["ℓ₁₋₂"], {"error in x": recovery_error}))
    summary.show_convergence(study, "composite", panels, rows=2)
