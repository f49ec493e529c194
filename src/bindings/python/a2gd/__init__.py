"""A2GD, an adaptive accelerated gradient solver for PETSc/TAO.

Importing the package makes "a2gd" a type of petsc4py's TAO. Each function TaoA2GDSetX() of the C
API is setX() here, and minimize() runs the solver on NumPy arrays.
"""
from . import _calling, _loading
from ._array_terms import (ElasticNet, GroupLasso, L1, L12, L1Ball, L2Ball, Prox, Sum, Term,
                           TotalVariation)
from ._calling import DEFAULT
from ._method import (MetricSource, Variant, WarmupType, getChangeTolerances, getPC,
                      setChangeTolerances, setConvexityBound, setEpsilonSchedule,
                      setInitialConvexity, setInitialLipschitz, setMaximumStep, setMemory,
                      setMetricRefresh, setMetricSource, setRadius, setReject, setRestart,
                      setVariant, setWarmup)
from ._minimize import minimize
from ._problem import (StopFlag, getCheckpoint, setCheckpoint, setCurvatureBounds,
                       setHessianPattern, setLocalObjectiveAndGradient, setMetric, setResume,
                       setStopFlag)
from ._results import (FoundMetric, MetricOrigin, Statistics, StepCounts, computeResidual,
                       getDiagnosis, getFoundMetric, getMomentumPoint, getStatistics, getStepCounts,
                       isLibraryType)
from ._terms import (ProxType, getProx, getProxInverseMetric, getProxTolerance, setElasticNet,
                     setGroupLasso, setIndexedGroupLasso, setIndexedTotalVariation, setL1, setL12,
                     setL1Ball, setL2Ball, setProx, setProxError, setProxTakesMetric, setSum,
                     setTotalVariation)

__all__ = [
    "DEFAULT", "ElasticNet", "FoundMetric", "GroupLasso", "L1", "L12", "L1Ball", "L2Ball",
    "MetricOrigin", "MetricSource", "Prox", "ProxType", "Statistics", "StepCounts", "StopFlag",
    "Sum", "Term", "TotalVariation", "Variant", "WarmupType", "computeResidual",
    "getChangeTolerances", "getCheckpoint", "getDiagnosis", "getFoundMetric", "getMomentumPoint",
    "getPC", "getProx", "getProxInverseMetric", "getProxTolerance", "getStatistics",
    "getStepCounts", "isLibraryType", "minimize", "register", "setChangeTolerances",
    "setCheckpoint", "setConvexityBound", "setCurvatureBounds", "setElasticNet",
    "setEpsilonSchedule", "setGroupLasso", "setHessianPattern", "setIndexedGroupLasso",
    "setIndexedTotalVariation", "setInitialConvexity", "setInitialLipschitz", "setL1", "setL12",
    "setL1Ball", "setL2Ball", "setLocalObjectiveAndGradient", "setMaximumStep", "setMemory",
    "setMetric", "setMetricRefresh", "setMetricSource", "setProx", "setProxError",
    "setProxTakesMetric", "setRadius", "setReject", "setRestart", "setResume", "setStopFlag",
    "setSum", "setTotalVariation", "setVariant", "setWarmup",
]

__version__ = _loading.version()


def register() -> None:
    """Makes the library's types known to TAO, now or when PETSc starts. The import calls it."""
    if _loading.petsc_has_started():
        _calling.check(_loading.library.TaoA2GDRegister())
    else:
        _loading.register_when_petsc_starts()


register()
