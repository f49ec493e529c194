"""The parts of a problem that TAO has no setter for, the proximal term apart."""
from __future__ import annotations

import ctypes
import os
from typing import TYPE_CHECKING, Callable

from ._calling import DEFAULT, call, get, optional, path, real, wrap
from ._loading import callbacks

if TYPE_CHECKING:
    from petsc4py import PETSc

LocalObjective = Callable[["PETSc.TAO", "PETSc.Vec", "PETSc.Vec"], float]


class StopFlag(ctypes.c_int):
    """A request to stop, for setStopFlag(). Its set() can serve as a signal handler."""

    def set(self, *_: object) -> None:
        self.value = 1

    def clear(self) -> None:
        self.value = 0


class _Share:
    """What callbacks.c calls, with the addresses of PETSc's objects."""

    def __init__(self, share: LocalObjective) -> None:
        self._share = share

    def evaluate(self, tao: int, x: int, gradient: int) -> float:
        return float(self._share(wrap(tao, "TAO"), wrap(x, "Vec"), wrap(gradient, "Vec")))


def setLocalObjectiveAndGradient(tao: PETSc.TAO, share: LocalObjective,
                                 gradient: PETSc.Vec | None = None) -> None:
    """As tao.setObjectiveGradient(), but share(tao, x, gradient) returns this rank's part of h."""
    context = _Share(share)
    call("SetLocalObjectiveAndGradient", tao, optional(gradient, "Vec"), callbacks.CallEvaluate,
         ctypes.py_object(context))
    tao.setAttr("__a2gd_share__", context)  # lives as long as the C object


def setStopFlag(tao: PETSc.TAO, flag: StopFlag | None) -> None:
    """Once the flag is set on any rank, the solve ends after its iteration."""
    call("SetStopFlag", tao, None if flag is None else ctypes.pointer(flag))
    tao.setAttr("__a2gd_stop_flag__", flag)


def setMetric(tao: PETSc.TAO, metric: PETSc.Mat | None) -> None:
    """The symmetric positive definite matrix on which getPC() is built, in the Hessian's place."""
    call("SetMetric", tao, optional(metric, "Mat"))


def setHessianPattern(tao: PETSc.TAO, pattern: PETSc.Mat | None) -> None:
    """A sparse matrix with the Hessian's entries, on which a slow solve takes differences."""
    call("SetHessianPattern", tao, optional(pattern, "Mat"))


def setCurvatureBounds(tao: PETSc.TAO, lipschitz: float, convexity: float) -> None:
    """The true L and mu of h, for the comparison methods that need them."""
    call("SetCurvatureBounds", tao, real(lipschitz), real(convexity))


def setCheckpoint(tao: PETSc.TAO, file: str | os.PathLike[str] | None,
                  seconds: float = DEFAULT) -> None:
    """Saves the solver's state in the file at this interval; None turns that off."""
    call("SetCheckpoint", tao, path(file), real(seconds))


def setResume(tao: PETSc.TAO, file: str | os.PathLike[str] | None) -> None:
    """Makes the solve go on from a checkpoint; None turns that off."""
    call("SetResume", tao, path(file))


def getCheckpoint(tao: PETSc.TAO) -> tuple[str | None, float, str | None]:
    """The checkpoint's file and interval, and the file to resume from."""
    file, seconds, resume = get("GetCheckpoint", tao, ctypes.c_char_p, ctypes.c_double,
                                ctypes.c_char_p)
    return os.fsdecode(file) if file else None, seconds, os.fsdecode(resume) if resume else None
