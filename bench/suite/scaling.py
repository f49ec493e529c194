"""The same problem in other units, which a solver should not notice."""
import dataclasses
import math
import zlib
from collections.abc import Callable

import numpy as np

from bench.suite.problems.problem import Array, Problem

FACTORS = (1e-12, 1e12)
UNIT_DECADES = 6
OFFSET_DECADES = 3
LEAST_SIZE = 1e-12  # of f at the start, for the offset
LARGEST_BOUND = 1e19  # a2gd takes 1e20 for no bound
RULE = ("A rescaled problem is a f(x/u) + b, where a is 1e12 or 1e-12, b is ±a max(|f(x0)|, 1e-12) "
        "10^U(0, 3), and each unknown has its own unit u = 10^U(-6, 6), lowered if a finite bound "
        "would pass 1e19. It is judged in the original units.")


@dataclasses.dataclass(frozen=True)
class Scaling:
    """Turns f into factor * f(x / units) + offset."""
    factor: float
    offset: float
    units: Array

    @classmethod
    def drawn(cls, problem: Problem, name: str, seed: int) -> "Scaling":
        # The last word keeps these draws apart from those that perturb the start.
        random = np.random.default_rng([seed, zlib.crc32(name.encode()), 1])
        factor, sign = float(random.choice(FACTORS)), float(random.choice([-1, 1]))
        first = abs(problem.evaluate_or_nan(problem.start)[0])
        size = first if LEAST_SIZE < first < math.inf else LEAST_SIZE
        offset = sign * factor * size * 10 ** random.uniform(0, OFFSET_DECADES)
        units = 10 ** random.uniform(-UNIT_DECADES, UNIT_DECADES, problem.start.size)
        bounds = np.abs([problem.lower, problem.upper])
        widest = bounds.max(axis=0, where=np.isfinite(bounds), initial=1)
        return cls(factor, offset, np.minimum(units, LARGEST_BOUND / widest))

    def way_back(self, problem: Problem) -> Callable[[Array], Array]:
        """The map to the original unknowns. Division alone would miss a bound by a rounding."""
        marks = [problem.start, *([problem.lower, problem.upper] if problem.bounded else [])]
        pairs = [(mark, mark * self.units) for mark in marks]

        # Rounding is monotone, so a point between the scaled bounds cannot land outside.
        def restore(x: Array) -> Array:
            point: Array = x / self.units
            for mark, scaled in pairs:
                np.copyto(point, mark, where=x == scaled)
            return point

        return restore

    def pose(self, problem: Problem) -> Problem:
        restore = self.way_back(problem)
        weights = self.factor / self.units

        def evaluate(x: Array) -> tuple[float, Array]:
            value, gradient = problem.evaluate(restore(x))
            return self.factor * value + self.offset, weights * gradient

        return Problem(evaluate, problem.start * self.units, problem.lower * self.units,
                       problem.upper * self.units)
