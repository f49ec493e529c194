"""The solvers of the suite. Each runs until the referee has finished, or alone to its own end."""
import atexit
import ctypes
import dataclasses
import functools
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import scipy.optimize

from bench.common.entrants import ACCELERATED, DEFAULT
from bench.suite.problems.problem import Array, Problem
from bench.suite.referee import MOST_EVALUATIONS, Referee
from bench.suite.scaling import Scaling

LBFGSB = "L-BFGS-B"
BQNLS_10 = "bqnls, 10 pairs"
TAO_OPTIONS = {
    DEFAULT: "-tao_type a2gd",
    ACCELERATED: "-tao_type a2gd -tao_a2gd_memory 0",
    "bqnls": "-tao_type bqnls",
    BQNLS_10: "-tao_type bqnls -tao_bqnls_mat_lmvm_hist_size 10",
}
PEERS = ["bqnls", BQNLS_10, LBFGSB]
SOLVERS = [*TAO_OPTIONS, LBFGSB]
SHORT_NAMES = {"a2gd": DEFAULT, "memory0": ACCELERATED, "bqnls": "bqnls", "bqnls10": BQNLS_10,
               "lbfgsb": LBFGSB}

DOUBLES = ctypes.POINTER(ctypes.c_double)
CALLBACK = ctypes.CFUNCTYPE(ctypes.c_bool, DOUBLES, DOUBLES, DOUBLES)


class Finished(Exception):
    """The only way to stop SciPy from inside an evaluation."""


@dataclasses.dataclass(frozen=True)
class Claim:
    """What a solver says at its end."""
    point: Array
    success: bool
    reason: str


def tao_module(build: Path) -> Path:
    return build.resolve() / "lib" / "liba2gd_suite_tao.so"


@functools.cache
def start_tao(build: Path) -> ctypes.CDLL:
    library = ctypes.CDLL(str(tao_module(build)), ctypes.RTLD_GLOBAL)  # for MPI's own plugins
    if library.suiteStart():
        raise ValueError("PETSc did not start")
    atexit.register(library.suiteFinish)
    return library


def call_tao(function: Any, options: str, problem: Problem, finished: Callable[[], bool],
             *outputs: Any) -> str:
    raised: list[BaseException] = []  # ctypes would print and drop an exception

    def evaluate(x: Any, value: Any, gradient: Any) -> bool:
        try:
            point, output = (np.ctypeslib.as_array(data, problem.start.shape)
                             for data in (x, gradient))
            value[0], output[:] = problem.evaluate(point.copy())
        except BaseException as error:
            value[0] = math.nan
            raised.append(error)
        return finished() or bool(raised)

    bounds = [bound.ctypes if problem.bounded else None for bound in (problem.lower, problem.upper)]
    function.restype = ctypes.c_char_p
    reason: bytes | None = function(options.encode(), problem.start.size, problem.start.ctypes,
                                    *bounds, CALLBACK(evaluate), *outputs)
    if raised:
        raise raised[0]
    if reason is None:
        raise ValueError(f"TAO refused {options}")
    return reason.decode()


def call_lbfgsb(problem: Problem, finished: Callable[[], bool], **options: float) -> Claim:
    """With SciPy's default of 10 pairs."""
    def evaluate(x: Array) -> tuple[float, Array]:
        result = problem.evaluate(x)
        if finished():
            raise Finished
        return result

    result = scipy.optimize.minimize(
        evaluate, problem.start, jac=True, method=LBFGSB,
        bounds=scipy.optimize.Bounds(problem.lower, problem.upper), options=options)
    return Claim(result.x, bool(result.success), str(result.message))


def run(build: Path, solver: str, referee: Referee, scaling: Scaling | None = None) -> str:
    """Returns the solver's own reason for stopping. The referee never sees the scaling."""
    problem = dataclasses.replace(referee.problem, evaluate=referee.evaluate)
    if scaling:
        problem = scaling.pose(problem)
    if solver != LBFGSB:
        return call_tao(start_tao(build).suiteMinimise, TAO_OPTIONS[solver], problem,
                        lambda: referee.finished)
    try:
        return call_lbfgsb(problem, lambda: referee.finished, ftol=0, gtol=0).reason
    except Finished:
        return ""


def run_alone(build: Path, solver: str, problem: Problem) -> Claim:
    """With the solver's default tolerances, and no limit but that on evaluations."""
    if solver == LBFGSB:
        return call_lbfgsb(problem, lambda: False, maxfun=MOST_EVALUATIONS)
    library = start_tao(build)
    if not hasattr(library, "suiteMinimiseAlone"):
        raise ValueError(f"{tao_module(build)} is out of date; build it again")
    point, success = np.empty_like(problem.start), ctypes.c_bool()
    options = f"{TAO_OPTIONS[solver]} -tao_max_it 1000000 -tao_max_funcs {MOST_EVALUATIONS}"
    reason = call_tao(library.suiteMinimiseAlone, options, problem, lambda: False, point.ctypes,
                      ctypes.byref(success))
    return Claim(point, success.value, reason)
