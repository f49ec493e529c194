"""The inverse Hessian that the last evaluations suggest."""
from __future__ import annotations

import collections
from typing import Any

import numpy as np

from ._arrays import Array


class Secants:
    """The solver's own pairs would not do: on a quadratic it keeps only one."""

    def __init__(self, count: int, shortest: float) -> None:
        """A move below `shortest` times the size of x shows only errors."""
        self._pairs: collections.deque[tuple[Array, Array]] = collections.deque(maxlen=count)
        self._shortest = shortest
        self._last: tuple[Array, Array] | None = None

    def add(self, point: Array, gradient: Array) -> None:
        """Keeps the array of the gradient."""
        if self._last is not None:
            with np.errstate(all="ignore"):
                step, change = point - self._last[0], gradient - self._last[1]
                if step @ step <= self._shortest**2 * (point @ point):
                    return
                if np.finfo(np.float64).tiny < step @ change < np.inf:
                    self._pairs.append((step, change))
        self._last = point.copy(), gradient

    def inverse_hessian(self, size: int) -> Any:
        from scipy.optimize import LbfgsInvHessProduct
        steps, changes = (np.reshape([pair[side] for pair in self._pairs], (len(self._pairs), size))
                          for side in (0, 1))
        return LbfgsInvHessProduct(steps, changes)
