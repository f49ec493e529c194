"""Proximal terms for minimize(), described by NumPy arrays."""
from __future__ import annotations

import abc
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Callable

import numpy as np
from numpy.typing import ArrayLike

from . import _terms
from ._arrays import Array, flat, grid_differences, indices, mat, vec

if TYPE_CHECKING:
    from petsc4py import PETSc

Shape = tuple[int, ...]


class Term(abc.ABC):
    """A nonsmooth g, which minimize() adds to its function."""

    @abc.abstractmethod
    def _set(self, tao: PETSc.TAO, shape: Shape) -> None:
        """Makes this the term of a Tao whose solution holds an array of that shape."""


def _weights(values: ArrayLike | None) -> PETSc.Vec | None:
    return None if values is None else vec(values, "weights")


@dataclass(frozen=True)
class L1(Term):
    """g = penalty * sum w_i |x_i|."""

    penalty: float
    weights: ArrayLike | None = None

    def _set(self, tao: PETSc.TAO, shape: Shape) -> None:
        _terms.setL1(tao, self.penalty, _weights(self.weights))


@dataclass(frozen=True)
class ElasticNet(Term):
    """g = sum w_i (penalty |x_i| + ridge x_i^2 / 2)."""

    penalty: float
    ridge: float
    weights: ArrayLike | None = None

    def _set(self, tao: PETSc.TAO, shape: Shape) -> None:
        _terms.setElasticNet(tao, self.penalty, self.ridge, _weights(self.weights))


@dataclass(frozen=True)
class L12(Term):
    """g = penalty * (|x|_1 - |x|_2)."""

    penalty: float

    def _set(self, tao: PETSc.TAO, shape: Shape) -> None:
        _terms.setL12(tao, self.penalty)


@dataclass(frozen=True)
class GroupLasso(Term):
    """g = penalty * sum w_k |x_k|_2.

    `groups` is the size of groups of consecutive entries, or the number of each entry's group,
    counted from 0. An entry with a negative number is in none.
    """

    penalty: float
    groups: int | ArrayLike
    weights: ArrayLike | None = None

    def _set(self, tao: PETSc.TAO, shape: Shape) -> None:
        if isinstance(self.groups, (int, np.integer)):
            _terms.setGroupLasso(tao, self.penalty, int(self.groups), _weights(self.weights))
        else:
            _terms.setIndexedGroupLasso(tao, self.penalty, indices(self.groups, "groups"),
                                        _weights(self.weights))


@dataclass(frozen=True)
class Sum(Term):
    """Keeps sum w_i x_i equal to the total, or at most that. With x >= 0, it is a simplex."""

    total: float
    at_most: bool = False
    weights: ArrayLike | None = None

    def _set(self, tao: PETSc.TAO, shape: Shape) -> None:
        _terms.setSum(tao, self.total, self.at_most, _weights(self.weights))


@dataclass(frozen=True)
class L1Ball(Term):
    """Keeps x in a ball of the weighted 1-norm."""

    radius: float
    weights: ArrayLike | None = None

    def _set(self, tao: PETSc.TAO, shape: Shape) -> None:
        _terms.setL1Ball(tao, self.radius, _weights(self.weights))


@dataclass(frozen=True)
class L2Ball(Term):
    """Keeps x in a ball of the weighted 2-norm."""

    radius: float
    weights: ArrayLike | None = None

    def _set(self, tao: PETSc.TAO, shape: Shape) -> None:
        _terms.setL2Ball(tao, self.radius, _weights(self.weights))


@dataclass(frozen=True)
class TotalVariation(Term):
    """g = penalty * sum w_k |(Dx)_k|_2, for a dense or sparse matrix D.

    `groups` gathers D's rows as GroupLasso's gathers entries. Without it each row stands alone.
    Without D, this is the isotropic total variation of an array of x0's shape.
    """

    penalty: float
    differences: Any = None
    groups: int | ArrayLike | None = None
    weights: ArrayLike | None = None

    def _set(self, tao: PETSc.TAO, shape: Shape) -> None:
        on_grid = self.differences is None
        matrix = mat(grid_differences(shape) if on_grid else self.differences)
        groups = self.groups if self.groups is not None else len(shape) if on_grid else 1
        if isinstance(groups, (int, np.integer)):
            _terms.setTotalVariation(tao, self.penalty, matrix, int(groups), _weights(self.weights))
        else:
            _terms.setIndexedTotalVariation(tao, self.penalty, matrix, indices(groups, "groups"),
                                            _weights(self.weights))


@dataclass(frozen=True)
class Prox(Term):
    """Any g. prox(w, step) returns the minimiser of step * g(x) + |x - w|^2 / 2.

    value(x) returns g(x). Without it, g is the indicator of the set that prox projects on.
    """

    prox: Callable[[Array, float], ArrayLike]
    value: Callable[[Array], float] | None = None

    def _set(self, tao: PETSc.TAO, shape: Shape) -> None:
        def prox(_: PETSc.TAO, w: PETSc.Vec, step: float, x: PETSc.Vec) -> None:
            result = self.prox(w.array_r.reshape(shape).copy(), step)
            x.setArray(flat(result, x.size, "the result of prox"))

        def value(_: PETSc.TAO, x: PETSc.Vec) -> float:
            assert self.value is not None
            return self.value(x.array_r.reshape(shape).copy())

        _terms.setProx(tao, prox, None if self.value is None else value)
