"""A function in SciPy's conventions, as TAO's callbacks."""
from __future__ import annotations

import warnings
from typing import TYPE_CHECKING, Any, Callable

import numpy as np

from ._arrays import Array, flat, mat, reals
from ._differences import Differences
from ._secants import Secants

if TYPE_CHECKING:
    from petsc4py import PETSc


class Objective:
    """Calls the user's functions on copies of x in the shape of x0, and counts the calls."""

    def __init__(self, fun: Callable[..., Any], jac: Callable[..., Any] | Differences | None,
                 hess: Any, args: tuple[Any, ...], shape: tuple[int, ...], pairs: int) -> None:
        """`jac` is None if fun returns the gradient too."""
        self._fun, self._jac, self._hess, self._args, self._shape = fun, jac, hess, args, shape
        self.takes_differences = isinstance(jac, Differences)
        self.calls_each = 1 + (jac.calls if isinstance(jac, Differences) else 0)
        self.secants = Secants(pairs, 1e-6 if self.takes_differences else 1e-11)
        self.values = self.gradients = self.hessians = 0

    def evaluate(self, _: PETSc.TAO, x: PETSc.Vec, gradient: PETSc.Vec) -> float:
        point = x.array_r
        result = self._value_at(point)
        if result is None:  # NumPy would make it NaN
            raise TypeError("fun returned None")
        gives_both = self._jac is None
        if gives_both and not (isinstance(result, (tuple, list)) and len(result) == 2):
            raise ValueError("with jac=True, fun must return the value and the gradient")
        value = reals(result[0] if gives_both else result, "the value of fun")
        if value.size != 1:
            raise ValueError(f"fun must return one number, not an array of shape {value.shape}")
        if not np.isfinite(value):
            gradient.set(0)  # there may be none here, and the solver steps back
            return float(value.item())
        self.gradients += 1
        if self._jac is None:
            slopes = result[1]
        elif isinstance(self._jac, Differences):
            slopes = self._jac.gradient(self._value_at, point, result)
        else:
            slopes = self._jac(self._shaped(point), *self._args)
        slopes = flat(slopes, point.size, "the gradient")
        gradient.setArray(slopes)
        self.secants.add(point, slopes)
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
