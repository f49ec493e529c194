"""Problems in a folder with the Python interface of Gratton and Toint's S2MPJ.

NAME.py holds a class NAME with x0, xlower, xupper and fgx(x), and states its classification.
"""
import importlib
import re
import sys
from functools import partial
from pathlib import Path

import numpy as np

from bench.suite.problems.problem import Array, Catalogue, Problem

# Continuous unknowns; an objective; no constraints but bounds and fixed values.
WANTED = re.compile(rb"""pbclass\s*=\s*["']\w-C[LQSO][UXB]""")
NO_BOUND = 1e20


def load(path: Path) -> Problem:
    sys.dont_write_bytecode = True  # the folder is the user's
    # A checkout of S2MPJ keeps s2mpjlib.py one level above the problems.
    sys.path += [str(folder) for folder in path.parents[:2] if str(folder) not in sys.path]
    instance = getattr(importlib.import_module(path.stem), path.stem)()

    def evaluate(x: Array) -> tuple[float, Array]:
        value, gradient = instance.fgx(x.reshape(-1, 1))
        return float(value), np.asarray(gradient, float).ravel()

    lower = np.asarray(getattr(instance, "xlower", -np.inf), float)
    upper = np.asarray(getattr(instance, "xupper", np.inf), float)
    return Problem.of(evaluate, instance.x0, np.where(lower > -NO_BOUND, lower, -np.inf),
                      np.where(upper < NO_BOUND, upper, np.inf))


def catalogue(folder: Path) -> Catalogue:
    """The folder holds the problems, or is a checkout with them in python_problems."""
    paths = sorted([*folder.glob("*.py"), *folder.glob("python_problems/*.py")])
    return {path.stem: partial(load, path.resolve()) for path in paths
            if WANTED.search(path.read_bytes())}
