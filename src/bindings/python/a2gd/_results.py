"""What a solve has found and spent, after it or from a monitor."""
from __future__ import annotations

import ctypes
import enum
import functools
from typing import TYPE_CHECKING, NamedTuple, get_type_hints

from ._calling import bool_type, get, handle, int_type, wrap

if TYPE_CHECKING:
    from petsc4py import PETSc


class Statistics(NamedTuple):
    """TaoA2GDStatistics, field for field."""

    evaluations: int
    line_searches: int
    rejections: int
    restarts: int
    unguarded_steps: int
    memory_steps: int
    memory_failures: int
    memory: int
    warming_up: bool
    lipschitz: float
    convexity: float
    perturbation: float
    radius: float
    initial_residual: float


_FIELDS = get_type_hints(Statistics)


@functools.lru_cache(maxsize=None)
def _record_type() -> type:
    in_c = {int: int_type(), bool: bool_type(), float: ctypes.c_double}
    fields = [(name, in_c[kind]) for name, kind in _FIELDS.items()]
    return type("Record", (ctypes.Structure,), {"_fields_": fields})


class StepCounts(NamedTuple):
    gradient: int
    accelerated: int
    memory: int


class MetricOrigin(enum.IntEnum):
    NONE = 0
    GIVEN = 1
    HESSIAN = 2
    PATTERN = 3
    DM = 4
    PROBES = 5
    DIAGONAL = 6


class FoundMetric(NamedTuple):
    """The counts are of evaluations. `found` and `dropped` are 0 for never."""

    origin: MetricOrigin
    found: int
    dropped: int
    probes: int


def getFoundMetric(tao: PETSc.TAO) -> FoundMetric:
    """The metric that the solve has found for itself, when, and at what cost."""
    origin, found, dropped, probes = get("GetFoundMetric", tao, ctypes.c_int, int_type(),
                                         int_type(), int_type())
    return FoundMetric(MetricOrigin(origin), found, dropped, probes)


def isLibraryType(tao: PETSc.TAO) -> bool:
    """Whether the Tao's type is one of this library's."""
    (flag,) = get("IsLibraryType", tao, bool_type())
    return bool(flag)


def getStatistics(tao: PETSc.TAO) -> Statistics:
    """The solver's counts and estimates; all zero for a Tao of another type."""
    (record,) = get("GetStatistics", tao, _record_type())
    return Statistics(*(kind(getattr(record, name)) for name, kind in _FIELDS.items()))


def getStepCounts(tao: PETSc.TAO) -> StepCounts:
    """The steps of each kind: with no momentum, accelerated, and quasi-Newton."""
    return StepCounts(*get("GetStepCounts", tao, int_type(), int_type(), int_type()))


def getMomentumPoint(tao: PETSc.TAO) -> PETSc.Vec | None:
    """The second iterate y; None before the first solve."""
    (y,) = get("GetMomentumPoint", tao, ctypes.c_void_p)
    return wrap(y, "Vec")


def getDiagnosis(tao: PETSc.TAO) -> str:
    """Why the last solve gave up, in words; "" if it converged or met a limit."""
    (text,) = get("GetDiagnosis", tao, ctypes.c_char_p)
    return str(text.decode(errors="replace"))


def computeResidual(tao: PETSc.TAO, x: PETSc.Vec, gradient: PETSc.Vec) -> tuple[float, float]:
    """Given the gradient of h at x, returns g(x) and the residual, for a Tao of any type."""
    value, residual = get("ComputeResidual", tao, ctypes.c_double, ctypes.c_double,
                          inputs=(handle(x, "Vec"), handle(gradient, "Vec")))
    return value, residual
