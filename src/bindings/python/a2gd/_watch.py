"""What minimize() does after each iteration: the user's callback, and L-BFGS-B's test on f."""
from __future__ import annotations

import inspect
from typing import TYPE_CHECKING, Callable

import numpy as np

from ._arrays import Array

if TYPE_CHECKING:
    from petsc4py import PETSc


class Watch:
    def __init__(self, tao: PETSc.TAO, shape: tuple[int, ...],
                 callback: Callable[..., object] | None, ftol: float | None) -> None:
        if ftol is not None and not ftol >= 0:
            raise ValueError(f"ftol must be at least 0, not {ftol}")
        self._shape, self._callback, self._ftol = shape, callback, ftol
        self._wants_result = callback is not None and _takes_result(callback)
        self._last: tuple[Array, float] | None = None
        self._last_move = 0.0
        self._was_slight = False
        self.was_stopped = self.has_met_ftol = False
        if callback is not None or ftol:
            tao.setMonitor(self._monitor)

    def _monitor(self, tao: PETSc.TAO) -> None:
        from scipy.optimize import OptimizeResult
        iteration, value, residual, *_ = tao.getSolutionStatus()
        x = tao.getSolution().array_r.reshape(self._shape)
        if self._ftol and self._has_come_to_rest(x.copy(), value, self._ftol):
            self.has_met_ftol = True
            tao.setConvergedReason(tao.Reason.CONVERGED_USER)
        if iteration == 0 or self._callback is None:
            return
        try:
            if self._wants_result:
                self._callback(intermediate_result=OptimizeResult(
                    x=x.copy(), fun=value, residual=residual, nit=iteration))
            else:
                self._callback(x.copy())
        except StopIteration:
            self.was_stopped = True
            tao.setConvergedReason(tao.Reason.DIVERGED_USER)

    def _has_come_to_rest(self, x: Array, value: float, ftol: float) -> bool:
        last, self._last = self._last, (x, value)
        move = 0.0 if last is None else float(np.linalg.norm(x - last[0]))
        if last is None or move == 0:
            return False
        # The first steps are short on purpose, and grow.
        is_growing, self._last_move = move > 2 * self._last_move, move
        is_slight = abs(value - last[1]) <= ftol * max(abs(value), abs(last[1]), 1)
        # With no line search, one step may gain little by chance.
        was_slight, self._was_slight = self._was_slight, is_slight
        return is_slight and was_slight and not is_growing


def _takes_result(callback: Callable[..., object]) -> bool:
    try:
        return list(inspect.signature(callback).parameters) == ["intermediate_result"]
    except ValueError:  # some built-in functions have no signature
        return False
