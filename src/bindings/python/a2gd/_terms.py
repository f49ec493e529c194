"""The proximal term g. Each setter replaces the previous one."""
from __future__ import annotations

import ctypes
import enum
from typing import TYPE_CHECKING, Callable

from ._calling import DEFAULT, boolean, call, get, handle, integer, optional, real, wrap
from ._loading import callbacks

if TYPE_CHECKING:
    from petsc4py import PETSc

ProxFunction = Callable[["PETSc.TAO", "PETSc.Vec", float, "PETSc.Vec"], None]
ValueFunction = Callable[["PETSc.TAO", "PETSc.Vec"], float]


class ProxType(enum.IntEnum):
    NONE = 0
    L1 = 1
    ELASTIC_NET = 2
    L12 = 3
    USER = 4
    GROUP_LASSO = 5
    SUM = 6
    L1_BALL = 7
    L2_BALL = 8
    TOTAL_VARIATION = 9


class _UserTerm:
    """What callbacks.c calls, with the addresses of PETSc's objects."""

    def __init__(self, prox: ProxFunction, value: ValueFunction | None) -> None:
        self._prox, self._value = prox, value

    def prox(self, tao: int, w: int, step: float, x: int) -> None:
        result = wrap(x, "Vec")
        returned = self._prox(wrap(tao, "TAO"), wrap(w, "Vec"), step, result)
        if returned is not None and getattr(returned, "handle", None) != x:
            raise TypeError("prox(tao, w, step, x) must write its result into x, not return it")

    def value(self, tao: int, x: int) -> float:
        assert self._value is not None
        return float(self._value(wrap(tao, "TAO"), wrap(x, "Vec")))


def setProx(tao: PETSc.TAO, prox: ProxFunction | None, value: ValueFunction | None = None) -> None:
    """g from callbacks; None removes g.

    prox(tao, w, step, x) sets x to the minimiser of step * g(x) + |x - w|^2 / 2. value(tao, x)
    returns g(x), the same on every rank. Without it, g is the indicator of a set.
    """
    term = None if prox is None else _UserTerm(prox, value)
    call("SetProx", tao, None if prox is None else callbacks.CallProx,
         None if value is None else callbacks.CallValue, ctypes.py_object(term))
    tao.setAttr("__a2gd_prox__", term)  # lives as long as the C object


def setProxTakesMetric(tao: PETSc.TAO, flag: bool = True) -> None:
    """Says that the prox of the last setProx() honours getProxInverseMetric()."""
    call("SetProxTakesMetric", tao, boolean(flag))


def getProxTolerance(tao: PETSc.TAO) -> float:
    """Inside a prox: how far x may be from the exact minimiser; 0 asks for the best."""
    (tolerance,) = get("GetProxTolerance", tao, ctypes.c_double)
    return float(tolerance)


def setProxError(tao: PETSc.TAO, error: float) -> None:
    """Inside a prox: tells the solver how far x may be from the exact minimiser in fact."""
    call("SetProxError", tao, real(error))


def getProxInverseMetric(tao: PETSc.TAO) -> PETSc.Vec | None:
    """Inside a prox: the d in step * g(x) + sum (x_i - w_i)^2 / (2 d_i); None without a metric."""
    (diagonal,) = get("GetProxInverseMetric", tao, ctypes.c_void_p)
    return wrap(diagonal, "Vec")


def setL1(tao: PETSc.TAO, penalty: float, weights: PETSc.Vec | None = None) -> None:
    """g = penalty * sum w_i |x_i|."""
    call("SetL1", tao, real(penalty), optional(weights, "Vec"))


def setElasticNet(tao: PETSc.TAO, penalty: float, ridge: float,
                  weights: PETSc.Vec | None = None) -> None:
    """g = sum w_i (penalty |x_i| + ridge x_i^2 / 2)."""
    call("SetElasticNet", tao, real(penalty), real(ridge), optional(weights, "Vec"))


def setL12(tao: PETSc.TAO, penalty: float) -> None:
    """g = penalty * (|x|_1 - |x|_2)."""
    call("SetL12", tao, real(penalty))


def setGroupLasso(tao: PETSc.TAO, penalty: float, group_size: int = DEFAULT,
                  weights: PETSc.Vec | None = None) -> None:
    """g = penalty * sum w_k |x_k|_2, over groups of consecutive entries: by default, x's blocks."""
    call("SetGroupLasso", tao, real(penalty), integer(group_size), optional(weights, "Vec"))


def setIndexedGroupLasso(tao: PETSc.TAO, penalty: float, groups: PETSc.IS,
                         weights: PETSc.Vec | None = None) -> None:
    """The same, given the group of each of this rank's entries; a negative number is none."""
    call("SetIndexedGroupLasso", tao, real(penalty), handle(groups, "IS"), optional(weights, "Vec"))


def setSum(tao: PETSc.TAO, total: float, at_most: bool = False,
           weights: PETSc.Vec | None = None) -> None:
    """Keeps sum w_i x_i equal to the total, or at most that, together with the bounds."""
    call("SetSum", tao, real(total), boolean(at_most), optional(weights, "Vec"))


def setL1Ball(tao: PETSc.TAO, radius: float, weights: PETSc.Vec | None = None) -> None:
    """Keeps x in a ball of the weighted 1-norm."""
    call("SetL1Ball", tao, real(radius), optional(weights, "Vec"))


def setL2Ball(tao: PETSc.TAO, radius: float, weights: PETSc.Vec | None = None) -> None:
    """Keeps x in a ball of the weighted 2-norm."""
    call("SetL2Ball", tao, real(radius), optional(weights, "Vec"))


def setTotalVariation(tao: PETSc.TAO, penalty: float, differences: PETSc.Mat,
                      group_size: int = DEFAULT, weights: PETSc.Vec | None = None) -> None:
    """g = penalty * sum w_k |(Dx)_k|_2, over groups of consecutive rows: by default, D's blocks."""
    call("SetTotalVariation", tao, real(penalty), handle(differences, "Mat"), integer(group_size),
         optional(weights, "Vec"))


def setIndexedTotalVariation(tao: PETSc.TAO, penalty: float, differences: PETSc.Mat,
                             groups: PETSc.IS, weights: PETSc.Vec | None = None) -> None:
    """The same, given the group of each of this rank's rows."""
    call("SetIndexedTotalVariation", tao, real(penalty), handle(differences, "Mat"),
         handle(groups, "IS"), optional(weights, "Vec"))


def getProx(tao: PETSc.TAO) -> tuple[ProxType, float, PETSc.Vec | None]:
    """The kind of g, bounds apart, with its penalty and weights."""
    kind, penalty, weights = get("GetProx", tao, ctypes.c_int, ctypes.c_double, ctypes.c_void_p)
    return ProxType(kind), penalty, wrap(weights, "Vec")
