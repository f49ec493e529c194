"""Evaluations until the residual is 1e-6 of the first: with memory steps, without, and by FISTA."""
import math
import shlex
import statistics
from collections.abc import Callable
from functools import partial
from pathlib import Path

from bench.common import entrants, harness
from bench.terms.traces import Case

MOST = 20000
STOP = f"-tao_gatol 0 -tao_grtol 0 -tao_gttol 1e-6 -tao_max_it {MOST} -tao_max_funcs {MOST}"
FISTA = ["-tao_type fista", "-tao_type fista -tao_fista_restart 1"]
# The heat sink has no useful bound on L, so FISTA gets the best of these.
HEAT_SINK_FISTA = [f"{fista} -tao_fista_lipschitz {4 ** power} -tao_max_funcs 3000"
                   for fista in FISTA for power in range(4)]

Counter = Callable[[int, str], float]  # from a seed and options; infinite without convergence


def by_program(build: Path, command: str, seed: int, options: str) -> float:
    report = harness.solve([harness.program(build), *shlex.split(f"{command} {STOP} {options}"),
                            "-seed", seed])
    return float(report["evaluations"]) if report["converged"] else math.inf


def by_trace(build: Path, name: str, size: int, seed: int, options: str) -> float:
    trace = Case(build, name, size, seed).trace(f"-judge 0 {STOP} {options}")
    return trace.evaluations if trace.converged else math.inf


def problems(build: Path, quick: bool) -> dict[str, Counter]:
    program, trace = partial(by_program, build), partial(by_trace, build)
    if quick:
        return {"MLE": partial(program, "mle -variables 8 -samples 20"),
                "group lasso": partial(trace, "groups", 20)}
    return {"MLE, setting 1": partial(program, "mle -setting 1"),
            "MLE, setting 2": partial(program, "mle -setting 2"),
            "ℓ₁₋₂": partial(program, "sparse"),
            "group lasso": partial(trace, "groups", 200),
            "group lasso, correlated": partial(trace, "correlated_groups", 200),
            "volume: membrane": partial(trace, "membrane", 128),
            "volume: heat sink": partial(trace, "heat_sink", 40)}


def shown(count: float) -> str:
    return f"{count:.0f}" if math.isfinite(count) else "fails"


def run(build: Path, quick: bool) -> str:
    seeds = range(1, 2 if quick else 4)
    rows, ratios = [], []
    for name, count in problems(build, quick).items():
        default, plain = (statistics.median(count(seed, options) for seed in seeds)
                          for options in entrants.OURS.values())
        choices = HEAT_SINK_FISTA if "heat sink" in name else FISTA
        fista = statistics.median(min(count(seed, options) for options in choices)
                                  for seed in seeds)
        ratios.append(default / plain)
        rows.append([name, shown(default), shown(plain), shown(fista), f"{ratios[-1]:.2f}"])
    rows.append(["geometric mean", "", "", "", f"{math.prod(ratios) ** (1 / len(ratios)):.2f}"])
    return harness.table(["Problem", *entrants.OURS, "FISTA", "Ratio to memory 0"], rows)
