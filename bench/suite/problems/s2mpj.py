"""Problems in a folder with the Python interface of Gratton and Toint's S2MPJ.

NAME.py holds a class NAME with x0, xlower, xupper and fgx(x), and states its classification.
"""
import dataclasses
import importlib
import re
import sys
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from bench.suite.problems.cutest_sizes import LARGE_SIZES
from bench.suite.problems.group_sum import GroupSum
from bench.suite.problems.problem import Array, Catalogue, Problem

# Continuous unknowns; an objective; no constraints but bounds and fixed values.
WANTED = re.compile(rb"""pbclass\s*=\s*["']\w-C[LQSO][UXB]""")
NO_BOUND = 1e20
AGREEMENT = 1e-9


def agree(ours: Any, own: Any) -> bool:
    """Relative to the largest finite entry. Some problems overflow at large sizes."""
    size = np.max(abs(own), where=np.isfinite(own), initial=0)
    return bool(np.allclose(ours, own, rtol=0, atol=AGREEMENT * size, equal_nan=True))


def quickened(problem: Problem, instance: Any, name: str) -> Problem:
    """The same problem on arrays, if that agrees with its own code at a random point."""
    point = problem.perturbed(name, seed=1).start
    own = problem.evaluate(point)
    try:
        quick = GroupSum(instance)
        if all(map(agree, quick(point), own)):
            return dataclasses.replace(problem, evaluate=quick)
        cause = "the results differ"
    except Exception as error:  # the problem's code may be anybody's
        cause = f"{type(error).__name__}: {error}"
    print(f"{name} runs its own slow code, not arrays: {cause}", file=sys.stderr)
    return problem


def load(path: Path, *sizes: int) -> Problem:
    sys.dont_write_bytecode = True  # the folder is the user's
    # A checkout of S2MPJ keeps s2mpjlib.py one level above the problems.
    sys.path += [str(folder) for folder in path.parents[:2] if str(folder) not in sys.path]
    instance = getattr(importlib.import_module(path.stem), path.stem)(*sizes)

    def evaluate(x: Array) -> tuple[float, Array]:
        value, gradient = instance.fgx(x.reshape(-1, 1))
        return float(value), np.asarray(gradient, float).ravel()

    lower = np.asarray(getattr(instance, "xlower", -np.inf), float)
    upper = np.asarray(getattr(instance, "xupper", np.inf), float)
    problem = Problem.of(evaluate, instance.x0, np.where(lower > -NO_BOUND, lower, -np.inf),
                         np.where(upper < NO_BOUND, upper, np.inf))
    return quickened(problem, instance, path.stem) if hasattr(instance, "objgrps") else problem


def catalogue(folder: Path, large: bool = False) -> Catalogue:
    """The folder holds the problems, or is a checkout with them in python_problems."""
    paths = sorted([*folder.glob("*.py"), *folder.glob("python_problems/*.py")])
    sizes = LARGE_SIZES if large else {path.stem: () for path in paths}
    return {path.stem: partial(load, path.resolve(), *sizes[path.stem]) for path in paths
            if path.stem in sizes and WANTED.search(path.read_bytes())}
