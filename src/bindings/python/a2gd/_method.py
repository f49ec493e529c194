"""The method's settings. A Tao whose type is not "a2gd" ignores them."""
from __future__ import annotations

import ctypes
import enum
from typing import TYPE_CHECKING

from ._calling import DEFAULT, boolean, call, get, integer, member, real, wrap

if TYPE_CHECKING:
    from petsc4py import PETSc


class Variant(enum.IntEnum):
    PAPER = 0
    PLAIN = 1
    TUNED = 2


class WarmupType(enum.IntEnum):
    ADPROXGD = 0
    ADGD = 1


class MetricSource(enum.IntEnum):
    AUTO = 0
    HESSIAN = 1
    DIFFERENCES = 2
    NONE = 3


def setVariant(tao: PETSc.TAO, variant: Variant | str) -> None:
    """Chooses "paper", "plain" or "tuned", the default."""
    call("SetVariant", tao, member(variant, Variant))


def setInitialLipschitz(tao: PETSc.TAO, lipschitz: float) -> None:
    """L_0, the first estimate of the gradient's Lipschitz constant."""
    call("SetInitialLipschitz", tao, real(lipschitz))


def setInitialConvexity(tao: PETSc.TAO, convexity: float) -> None:
    """mu_0, the first estimate of the strong convexity constant."""
    call("SetInitialConvexity", tao, real(convexity))


def setConvexityBound(tao: PETSc.TAO, bound: float) -> None:
    """A known lower bound on mu."""
    call("SetConvexityBound", tao, real(bound))


def setRadius(tao: PETSc.TAO, radius: float) -> None:
    """R, a bound on the distance from the iterates to the minimiser."""
    call("SetRadius", tao, real(radius))


def setMaximumStep(tao: PETSc.TAO, length: float) -> None:
    """The longest Euclidean distance from the iterate to a point that is evaluated."""
    call("SetMaximumStep", tao, real(length))


def setEpsilonSchedule(tao: PETSc.TAO, epsilon: float = DEFAULT, length: int = DEFAULT) -> None:
    """The first floor under mu, as a fraction of mu_0, and the iterations until it is halved."""
    call("SetEpsilonSchedule", tao, real(epsilon), integer(length))


def setWarmup(tao: PETSc.TAO, kind: WarmupType | str, steps: int = DEFAULT) -> None:
    """The warm-up's method, "adproxgd" or "adgd", and its iterations."""
    call("SetWarmup", tao, member(kind, WarmupType), integer(steps))


def setReject(tao: PETSc.TAO, reject: bool) -> None:
    """Whether a step that raises the objective leaves x where it was."""
    call("SetReject", tao, boolean(reject))


def setRestart(tao: PETSc.TAO, failures: int) -> None:
    """Restarts after this many steps in a row that fail to lower the objective; 0 never does."""
    call("SetRestart", tao, integer(failures))


def setMemory(tao: PETSc.TAO, pairs: int) -> None:
    """The number of secant pairs for memory steps; 0 takes none."""
    call("SetMemory", tao, integer(pairs))


def setMetricRefresh(tao: PETSc.TAO, refresh: bool, interval: int = 0) -> None:
    """Whether restarts rebuild the metric from the Hessian. A positive interval forces them."""
    call("SetMetricRefresh", tao, boolean(refresh), integer(interval))


def setMetricSource(tao: PETSc.TAO, source: MetricSource | str) -> None:
    """Where a slow solve may find a metric: "auto", "hessian", "differences" or "none"."""
    call("SetMetricSource", tao, member(source, MetricSource))


def setChangeTolerances(tao: PETSc.TAO, frtol: float = 0, xrtol: float = 0) -> None:
    """Stops once an iteration changes f by at most frtol |f|, or x by at most xrtol |x|."""
    call("SetChangeTolerances", tao, real(frtol), real(xrtol))


def getChangeTolerances(tao: PETSc.TAO) -> tuple[float, float]:
    """frtol and xrtol; 0 is off."""
    frtol, xrtol = get("GetChangeTolerances", tao, ctypes.c_double, ctypes.c_double)
    return frtol, xrtol


def getPC(tao: PETSc.TAO) -> PETSc.PC | None:
    """The PC that applies the inverse of the metric; None for a Tao of another type."""
    (pc,) = get("GetPC", tao, ctypes.c_void_p)
    return wrap(pc, "PC")
