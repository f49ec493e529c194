"""The one rule by which every solver has solved a problem, or has not."""
import math

import numpy as np

from bench.suite.problems.problem import Array, Problem

MOST_EVALUATIONS = 5000
RULE = ("A problem is solved at the first evaluation with a finite f and a projected gradient of "
        "at most max(min(1e-6, 1e-6 r0), 1e-9 r0), where r0 is that of the start, within "
        f"{MOST_EVALUATIONS} evaluations.")


class Referee:
    """Stands between a solver and the problem, and counts until the outcome is known."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        first = problem.projected_gradient(problem.start, problem.evaluate(problem.start)[1])
        self.tolerance = max(min(1e-6, 1e-6 * first), 1e-9 * first)
        self.evaluations = 0
        self.solved = False

    @property
    def finished(self) -> bool:
        return self.solved or self.evaluations >= MOST_EVALUATIONS

    def evaluate(self, x: Array) -> tuple[float, Array]:
        try:
            value, gradient = self.problem.evaluate(x)
        except ArithmeticError:  # Python's floats raise where C's overflow
            value, gradient = math.nan, np.full_like(x, math.nan)
        if not self.finished:
            self.evaluations += 1
            residual = self.problem.projected_gradient(x, gradient)
            self.solved = math.isfinite(value) and residual <= self.tolerance < math.inf
        return value, gradient
