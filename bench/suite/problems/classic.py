"""The problems that come with the suite."""
from functools import partial

from bench.suite.problems import mgh_any_size, mgh_fixed_size, variational
from bench.suite.problems.least_squares import boxed, sum_of_squares
from bench.suite.problems.problem import Catalogue

LEAST_SQUARES = {**mgh_fixed_size.DEFINITIONS, **mgh_any_size.DEFINITIONS}


def catalogue() -> Catalogue:
    problems: Catalogue = {}
    for name, definition in LEAST_SQUARES.items():
        problems[name] = partial(sum_of_squares, *definition)
        problems[f"{name}_boxed"] = partial(boxed, *definition)
    return {**problems, **variational.PROBLEMS}
