"""Processor time to equal objective, against almm, brgn and scikit-image."""
import ctypes
import itertools
import math
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bench.common import entrants, harness
from bench.terms.traces import Case, Mark, Trace

DENOISING_WEIGHT = 0.1  # lambda in a2gd_trace's case "denoise"

# Each runs a peer in several ways, given the objective at which to stop and a limit in seconds.
# A quick run tries only a few.
Peer = Callable[[Case, float, float, bool], dict[str, Trace]]


def tao_peer(choices: entrants.Entrants) -> Peer:
    def run_all(case: Case, target: float, seconds: float, quick: bool) -> dict[str, Trace]:
        traces = {}
        for name, options in list(choices.items())[::11 if quick else 1]:
            traces[name] = case.trace(f"{options} -target {target!r} -seconds {seconds}")
            seconds = min(seconds, traces[name].reaching(target).seconds)  # slower ones have lost
        return traces
    return run_all


def almm_choices() -> entrants.Entrants:
    """The length of the constraint's row scales the penalty. PHR's inner tolerance is gatol."""
    prefix = "-tao_almm_subsolver_tao"
    inner = {"scalar bqnls": f"{prefix}_bqnls_mat_lmvm_scale_type scalar",
             "bncg": f"{prefix}_type bncg"}
    outer = {"classic": "-tao_almm_type classic",
             **{f"PHR to {gatol:g}": f"-tao_gatol {gatol}" for gatol in (1e-2, 1e-3, 1e-4)}}
    return {f"almm ({a}, {b}, row {row})":
            f"-tao_type almm {outer[a]} {inner[b]} -row_length {row}"
            for b, row, a in itertools.product(inner, (1, 10, 0.1), outer)}


def brgn_choices() -> entrants.Entrants:
    """brgn smooths the norm by an epsilon."""
    prefix = "-tao_brgn_subsolver_tao"
    inner = {"scalar bqnls": f"{prefix}_type bqnls {prefix}_bqnls_mat_lmvm_scale_type scalar",
             "bnls": f"{prefix}_bnk_ksp_max_it 30"}
    return {f"brgn (ε {epsilon:g}, {name})":
            "-tao_type brgn -tao_brgn_regularization_type l1dict "
            f"-tao_brgn_l1_smooth_epsilon {epsilon} {inner[name]}"
            for name, epsilon in itertools.product(inner, (3e-3, 1e-3, 3e-4, 1e-4, 3e-5, 1e-5))}


def keep_freed_memory() -> None:
    """Or else NumPy's temporaries fault their pages in again at each iteration."""
    libc = ctypes.CDLL(None)
    if hasattr(libc, "mallopt"):
        trim_threshold, mmap_threshold = -1, -3
        libc.mallopt(trim_threshold, 1 << 30)
        libc.mallopt(mmap_threshold, 1 << 25)


def scikit_image(case: Case, target: float, seconds: float, _quick: bool) -> dict[str, Trace]:
    """Chambolle's method has the same objective. It is run afresh for ever more iterations."""
    from skimage.restoration import denoise_tv_chambolle

    keep_freed_memory()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "image"
        case.trace(f"-save_data '{path}' -seconds 0")
        pixels = path.read_bytes()[-8 * case.size ** 2:]
    noisy = np.frombuffer(pixels, ">f8").astype(float).reshape(case.size, case.size)
    marks, iterations = [Mark(0, 0, math.inf)], 4
    while marks[-1].objective > target and marks[-1].seconds < seconds:
        start = time.process_time()
        x = denoise_tv_chambolle(noisy, DENOISING_WEIGHT, eps=0, max_num_iter=iterations)
        spent = time.process_time() - start
        slopes = np.hypot(np.diff(x, axis=0, append=x[-1:]), np.diff(x, axis=1, append=x[:, -1:]))
        objective = ((x - noisy) ** 2).sum() / 2 + DENOISING_WEIGHT * slopes.sum()
        marks.append(Mark(iterations, spent, float(objective)))
        iterations += iterations // 4
    return {"scikit-image": Trace(marks)}


@dataclass(frozen=True)
class Race:
    case: str
    size: int
    quick_size: int
    peer: Peer
    gaps: tuple[float, ...]  # above the least objective, as fractions of the start's


RACES = [Race("membrane", 128, 8, tao_peer(almm_choices()), (1e-3, 1e-6)),
         Race("heat_sink", 40, 8, tao_peer(almm_choices()), (1e-3, 1e-6)),
         Race("deblur_anisotropic", 128, 12, tao_peer(brgn_choices()), (1e-2, 1e-3, 1e-4)),
         Race("denoise", 256, 12, scikit_image, (1e-2, 1e-3, 1e-4))]


def cost(mark: Mark) -> str:
    if math.isinf(mark.seconds):
        return "not reached"
    return f"{mark.seconds:.3f} s ({mark.evaluations:.0f})"


def rows_of(race: Race, build: Path, quick: bool, seconds: float) -> list[list[str]]:
    case = Case(build, race.case, race.quick_size if quick else race.size)
    reference = case.trace(f"-seconds {2 * seconds} -tao_gttol 1e-10").marks
    first, least = reference[0].objective, reference[-1].objective
    targets = [least + gap * (first - least) for gap in race.gaps]
    ours = case.trace(f"-seconds {2 * seconds} -target {targets[-1]!r}")
    peers = race.peer(case, targets[-1], seconds, quick)
    rows = []
    for gap, target in zip(race.gaps, targets):
        best = min(peers, key=lambda name: (peers[name].reaching(target).seconds,
                                            peers[name].marks[-1].objective))
        mine, theirs = ours.reaching(target), peers[best].reaching(target)
        ratio = min(theirs.seconds, seconds) / mine.seconds
        rows.append([f"{race.case}, {case.size}²", f"{gap:.0e}", cost(mine), best, cost(theirs),
                     f"{'over ' if theirs.seconds > seconds else ''}{ratio:.1f}×"])
    return rows


def run(build: Path, quick: bool, seconds: float, names: list[str]) -> str:
    rows = [row for race in RACES if race.case in names
            for row in rows_of(race, build, quick, seconds)]
    return harness.table(["Problem", "Gap", "a2gd", "Fastest peer", "Its time", "Speed"], rows)
