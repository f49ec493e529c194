"""The one rule by which every solver has solved a problem, or has not."""
import math

from bench.suite.problems.problem import Array, Problem

MOST_EVALUATIONS = 5000
TOLERANCE = "max(min(1e-6, 1e-6 r0), 1e-9 r0), where r0 is that of the start"
RULE = ("A problem is solved at the first evaluation with a finite f and a projected gradient of "
        f"at most {TOLERANCE}, within {MOST_EVALUATIONS} evaluations.")


class Referee:
    """Stands between a solver and the problem, and counts until the outcome is known."""

    def __init__(self, problem: Problem, most_evaluations: int = MOST_EVALUATIONS) -> None:
        self.problem = problem
        self.most_evaluations = most_evaluations
        first = problem.projected_gradient(problem.start, problem.evaluate(problem.start)[1])
        self.tolerance = max(min(1e-6, 1e-6 * first), 1e-9 * first)
        self.evaluations = 0
        self.solved = False
        self.lowest = math.inf  # f, inside the bounds

    @property
    def finished(self) -> bool:
        return self.solved or self.evaluations >= self.most_evaluations

    def evaluate(self, x: Array) -> tuple[float, Array]:
        value, gradient = self.problem.evaluate_or_nan(x)
        if not self.finished:
            self.evaluations += 1
            residual = self.problem.projected_gradient(x, gradient)
            self.solved = math.isfinite(value) and residual <= self.tolerance < math.inf
            if math.isfinite(value) and math.isfinite(residual):
                self.lowest = min(self.lowest, value)
        return value, gradient
