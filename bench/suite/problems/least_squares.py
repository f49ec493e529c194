"""Sums of squares, given by their residuals alone.

A residual function takes one point a row and returns one row of residuals for each. It must be
analytic, since its Jacobian comes from complex steps, which are exact to rounding.
"""
from collections.abc import Callable
from typing import Any

import numpy as np

from bench.suite.problems.problem import Array, Problem

Residuals = Callable[[Array], Array]
Definitions = dict[str, tuple[Residuals, Any]]  # with the start

STEP = 1e-30


def columns(x: Array) -> list[Array]:
    """The unknowns one by one, each in a shape that combines with a row of data."""
    return np.hsplit(x, x.shape[1])


def join(*residuals: Array) -> Array:
    return np.hstack(residuals)


def total(x: Array) -> Array:
    return np.asarray(x.sum(axis=1, keepdims=True))


def up_to(count: int) -> Array:
    """1, 2, ..., count."""
    return np.arange(1.0, count + 1)


def sum_of_squares(residuals: Residuals, start: Any) -> Problem:
    steps = 1j * STEP * np.eye(len(start))

    def evaluate(x: Array) -> tuple[float, Array]:
        stepped = residuals(x + steps)
        values = stepped[0].real
        return float(values @ values), 2 / STEP * (stepped.imag @ values)

    return Problem.of(evaluate, start)


def boxed(residuals: Residuals, start: Any) -> Problem:
    """Every other unknown stays within max(1, |start|) / 2 of its start."""
    free = sum_of_squares(residuals, start)
    reach = np.maximum(1, abs(free.start)) / 2
    reach[1::2] = np.inf
    return Problem.of(free.evaluate, start, free.start - reach, free.start + reach)
