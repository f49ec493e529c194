"""The solvers of the suite. Each runs until the referee has finished, or until it gives up."""
import atexit
import ctypes
import functools
import math
from pathlib import Path
from typing import Any

import numpy as np
import scipy.optimize

from bench.common.entrants import ACCELERATED, DEFAULT
from bench.suite.problems.problem import Array
from bench.suite.referee import Referee

LBFGSB = "L-BFGS-B"
TAO_OPTIONS = {
    DEFAULT: "-tao_type a2gd",
    ACCELERATED: "-tao_type a2gd -tao_a2gd_memory 0",
    "bqnls": "-tao_type bqnls",
    "bqnls, 10 pairs": "-tao_type bqnls -tao_bqnls_mat_lmvm_hist_size 10",
}
PEERS = ["bqnls", "bqnls, 10 pairs", LBFGSB]
SOLVERS = [*TAO_OPTIONS, LBFGSB]

DOUBLES = ctypes.POINTER(ctypes.c_double)
CALLBACK = ctypes.CFUNCTYPE(ctypes.c_bool, DOUBLES, DOUBLES, DOUBLES)


class Finished(Exception):
    """The only way to stop SciPy from inside an evaluation."""


def tao_module(build: Path) -> Path:
    return build.resolve() / "lib" / "liba2gd_suite_tao.so"


@functools.cache
def start_tao(build: Path) -> ctypes.CDLL:
    library = ctypes.CDLL(str(tao_module(build)), ctypes.RTLD_GLOBAL)  # for MPI's own plugins
    library.suiteMinimise.restype = ctypes.c_char_p
    if library.suiteStart():
        raise ValueError("PETSc did not start")
    atexit.register(library.suiteFinish)
    return library


def run_tao(build: Path, options: str, referee: Referee) -> str:
    problem = referee.problem
    raised: list[BaseException] = []  # ctypes would print and drop an exception

    def evaluate(x: Any, value: Any, gradient: Any) -> bool:
        try:
            point, output = (np.ctypeslib.as_array(data, problem.start.shape)
                             for data in (x, gradient))
            value[0], output[:] = referee.evaluate(point.copy())
        except BaseException as error:
            value[0] = math.nan
            raised.append(error)
        return referee.finished or bool(raised)

    bounds = [bound.ctypes if problem.bounded else None for bound in (problem.lower, problem.upper)]
    reason: bytes | None = start_tao(build).suiteMinimise(
        options.encode(), problem.start.size, problem.start.ctypes, *bounds, CALLBACK(evaluate))
    if raised:
        raise raised[0]
    if reason is None:
        raise ValueError(f"TAO refused {options}")
    return reason.decode()


def run_lbfgsb(referee: Referee) -> str:
    """With SciPy's default of 10 pairs."""
    def evaluate(x: Array) -> tuple[float, Array]:
        result = referee.evaluate(x)
        if referee.finished:
            raise Finished
        return result

    problem = referee.problem
    try:
        return str(scipy.optimize.minimize(
            evaluate, problem.start, jac=True, method=LBFGSB,
            bounds=scipy.optimize.Bounds(problem.lower, problem.upper),
            options={"ftol": 0, "gtol": 0}).message)
    except Finished:
        return ""


def run(build: Path, solver: str, referee: Referee) -> str:
    """Returns the solver's own reason for stopping."""
    return run_lbfgsb(referee) if solver == LBFGSB else run_tao(build, TAO_OPTIONS[solver], referee)
