"""A function in SciPy's conventions, as TAO's callbacks."""
from __future__ import annotations

import warnings
from typing import TYPE_CHECKING, Any, Callable

import numpy as np

from ._arrays import Array, flat, mat, reals

if TYPE_CHECKING:
    from petsc4py import PETSc

DIFFERENCES = ("2-point", "3-point", "cs")


class Objective:
    """Calls the user's functions on copies of x in the shape of x0, and counts the calls."""

    def __init__(self, fun: Callable[..., Any], jac: Any, hess: Any, args: tuple[Any, ...],
                 shape: tuple[int, ...], limits: tuple[Array, Array]) -> None:
        if not callable(jac) and jac not in (True, False, None, *DIFFERENCES):
            raise ValueError(f"jac must be a function, True, None or one of {DIFFERENCES}")
        self._fun, self._hess, self._args = fun, hess, args
        self._jac = jac if callable(jac) or jac else "3-point"
        self._shape, self._limits = shape, limits
        self.takes_differences = isinstance(self._jac, str)
        self.values = self.gradients = self.hessians = 0

    def evaluate(self, _: PETSc.TAO, x: PETSc.Vec, gradient: PETSc.Vec) -> float:
        point = x.array_r
        result = self._value_at(point)
        if result is None:  # NumPy would make it NaN
            raise TypeError("fun returned None")
        gives_both = not callable(self._jac) and not self.takes_differences
        if gives_both and not (isinstance(result, (tuple, list)) and len(result) == 2):
            raise ValueError("with jac=True, fun must return the value and the gradient")
        value = reals(result[0] if gives_both else result, "the value of fun")
        if value.size != 1:
            raise ValueError(f"fun must return one number, not an array of shape {value.shape}")
        if not np.isfinite(value):
            gradient.set(0)  # there may be none here, and the solver steps back
            return float(value.item())
        self.gradients += 1
        if gives_both:
            slopes = result[1]
        elif self.takes_differences:
            slopes = self._differences(point, value)
        else:
            slopes = self._jac(self._shaped(point), *self._args)
        gradient.setArray(flat(slopes, point.size, "the gradient"))
        return float(value.item())

    def hessian(self, _: PETSc.TAO, x: PETSc.Vec, matrix: PETSc.Mat, __: PETSc.Mat) -> None:
        self.hessians += 1
        mat(self._hess(self._shaped(x.array_r), *self._args), into=matrix)

    def hessian_or_zero(self, tao: PETSc.TAO, x: PETSc.Vec, matrix: PETSc.Mat,
                        same: PETSc.Mat) -> None:
        """For a solve that can do without: it passes over a Hessian of zeros."""
        try:
            self.hessian(tao, x, matrix, same)
        except Exception as error:
            warnings.warn(f"a2gd goes on without hess, which gave no matrix: {error!r}",
                          RuntimeWarning)
            mat((x.getSize(), x.getSize()), into=matrix)

    def _shaped(self, point: Array) -> Array:
        return point.reshape(self._shape).copy()

    def _value_at(self, point: Array) -> Any:
        self.values += 1
        return self._fun(self._shaped(point), *self._args)

    def _differences(self, point: Array, value: Array) -> Any:
        # Unlike approx_fprime(), this keeps inside the bounds.
        from scipy.optimize._numdiff import approx_derivative
        lower, upper = self._limits
        free = lower < upper

        def along_free(entries: Array) -> Any:
            moved = point.astype(entries.dtype)
            moved[free] = entries
            return np.ravel(self._value_at(moved))

        slopes = np.zeros(point.size)
        if free.any():
            slopes[free] = approx_derivative(along_free, point[free], self._jac, f0=value.ravel(),
                                             bounds=(lower[free], upper[free]))
        return slopes
