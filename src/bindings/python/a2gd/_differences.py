"""Gradients by differences, with steps that suit the precision of the function."""
from __future__ import annotations

from typing import Any, Callable

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, flat

SCHEMES = ("2-point", "3-point", "cs")


class Differences:
    def __init__(self, scheme: str, limits: tuple[Array, Array], step: ArrayLike | None,
                 relative_step: ArrayLike | None) -> None:
        self._scheme = scheme
        self._free = limits[0] < limits[1]
        self._limits = limits[0][self._free], limits[1][self._free]
        self._step = self._checked(step, "eps")
        self._relative_step = self._checked(relative_step, "finite_diff_rel_step")
        self._is_single = False
        self.calls = int(self._free.sum()) * (2 if scheme == "3-point" else 1)  # for a gradient

    def _checked(self, step: ArrayLike | None, name: str) -> Array | None:
        if step is None:
            return None
        size = self._free.size
        steps = flat(np.repeat(step, size) if np.size(step) == 1 else step, size, name)
        if not (np.isfinite(steps) & (steps != 0)).all():
            raise ValueError(f"{name} must be finite and not 0")
        return np.asarray(steps[self._free])

    def gradient(self, fun: Callable[[Array], Any], point: Array, value: Any) -> Array:
        """`value` is fun(point), in the type that fun gave it."""
        kind = np.asarray(value).dtype
        precision = float(np.finfo(kind if kind.kind == "f" else np.float64).eps)
        single = float(np.finfo(np.float32).eps)
        values = [np.ravel(value)]

        def along_free(entries: Array) -> Any:
            moved = point.astype(entries.dtype)
            moved[self._free] = entries
            values.append(np.ravel(fun(moved)))
            return values[-1].astype(entries.dtype)

        slopes = np.zeros(point.size)
        if not self._free.any():
            return slopes
        steps = self._steps(point, max(precision, single) if self._is_single else precision)
        slopes[self._free] = self._slopes(along_free, point, value, steps)
        if self._scheme == "cs" or precision >= single:
            return slopes
        # float() hides the type of a result, but not that its last digits are 0.
        with np.errstate(over="ignore"):
            is_single = bool((np.array(values, np.float32) == values).all())
        if is_single != self._is_single:
            self._is_single = is_single
            others = self._steps(point, single if is_single else precision)
            if not np.array_equal(others, steps):
                slopes[self._free] = self._slopes(along_free, point, value, others)
        return slopes

    def _steps(self, point: Array, precision: float) -> Any:
        if self._relative_step is None and self._step is not None:
            return self._step
        usual = precision ** (1 / 3 if self._scheme == "3-point" else 1 / 2)
        entries = point[self._free]
        steps = usual * np.where(entries < 0, -1, 1) * np.maximum(1, abs(entries))
        if self._relative_step is None:
            return steps
        return np.where(entries == 0, steps, self._relative_step * entries)

    def _slopes(self, fun: Callable[[Array], Any], point: Array, value: Any, steps: Array) -> Any:
        # Unlike approx_fprime(), this keeps inside the bounds.
        from scipy.optimize._numdiff import approx_derivative
        return approx_derivative(fun, point[self._free], self._scheme, abs_step=steps,
                                 f0=np.ravel(value).astype(np.float64), bounds=self._limits)
