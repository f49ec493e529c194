"""What the suite knows of a problem."""
import dataclasses
import zlib
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Evaluate = Callable[[Array], tuple[float, Array]]  # f and its gradient

PERTURBATION = 0.1


@dataclasses.dataclass(frozen=True)
class Problem:
    evaluate: Evaluate
    start: Array
    lower: Array
    upper: Array

    @classmethod
    def of(cls, evaluate: Evaluate, start: Any, lower: Any = -np.inf,
           upper: Any = np.inf) -> "Problem":
        """A bound may be one number for all. The start is moved inside the bounds."""
        arrays = np.broadcast_arrays(np.ravel(start), np.ravel(lower), np.ravel(upper))
        start, lower, upper = (array.astype(float) for array in arrays)
        return cls(evaluate, np.clip(start, lower, upper), lower, upper)

    @property
    def bounded(self) -> bool:
        return bool(np.isfinite(self.lower).any() or np.isfinite(self.upper).any())

    def evaluate_or_nan(self, x: Array) -> tuple[float, Array]:
        try:
            return self.evaluate(x)
        except ArithmeticError:  # Python's floats raise where C's overflow
            return np.nan, np.full_like(x, np.nan)

    def projected_gradient(self, x: Array, gradient: Array) -> float:
        """The 2-norm, without the entries that push against an active bound."""
        if (x < self.lower).any() or (x > self.upper).any():
            return np.inf
        blocked = (x == self.lower) & (gradient > 0) | (x == self.upper) & (gradient < 0)
        return float(np.linalg.norm(gradient[~blocked]))

    def perturbed(self, name: str, seed: int) -> "Problem":
        """Each entry of the start moves by up to a tenth of itself, and a zero by up to 0.1."""
        random = np.random.default_rng([seed, zlib.crc32(name.encode())])
        moves = random.uniform(-PERTURBATION, PERTURBATION, self.start.size)
        start = self.start + moves * np.where(self.start == 0, 1, abs(self.start))
        return Problem.of(self.evaluate, start, self.lower, self.upper)


def normalised(make: Callable[[], Problem]) -> Problem:
    """With f scaled so that the first residual is 1, which makes the suite's tolerance relative."""
    problem = make()
    first = problem.projected_gradient(problem.start, problem.evaluate(problem.start)[1])

    def evaluate(x: Array) -> tuple[float, Array]:
        value, gradient = problem.evaluate(x)
        return value / first, gradient / first

    return dataclasses.replace(problem, evaluate=evaluate)


Catalogue = dict[str, Callable[[], Problem]]  # by name; set-up can be slow, so it is put off
