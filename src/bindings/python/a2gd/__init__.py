"""A2GD, an adaptive accelerated gradient solver for PETSc/TAO.

Importing the package makes "a2gd" a type of petsc4py's TAO. Each function TaoA2GDSetX() of the C
API is setX() here, and minimize() runs the solver on NumPy arrays.
"""
from . import _calling, _loading
from ._array_terms import (ElasticNet, GroupLasso, L1, L12, L1Ball, L2Ball, Prox, Sum, Term,
                           TotalVariation)
from ._calling import DEFAULT
from ._method import (Variant, WarmupType, getChangeTolerances, getPC, setChangeTolerances,
                      setConvexityBound, setEpsilonSchedule, setInitialConvexity,
                      setInitialLipschitz, setMaximumStep, setMemory, setMetricRefresh, setRadius,
                      setReject, setRestart, setVariant, setWarmup)
from ._minimize import minimize
from ._problem import (StopFlag, getCheckpoint, setCheckpoint, setCurvatureBounds,
                       setLocalObjectiveAndGradient, setMetric, setResume, setStopFlag)
from ._results import (Statistics, StepCounts, computeResidual, getDiagnosis, getMomentumPoint,
                       getStatistics, getStepCounts, isLibraryType)
from ._terms import (ProxType, getProx, getProxInverseMetric, getProxTolerance, setElasticNet,
                     setGroupLasso, setIndexedGroupLasso, setIndexedTotalVariation, setL1, setL12,
                     setL1Ball, setL2Ball, setProx, setProxError, setProxTakesMetric, setSum,
                     setTotalVariation)

__all__ = [
    "DEFAULT", "ElasticNet", "GroupLasso", "L1", "L12", "L1Ball", "L2Ball", "Prox", "ProxType",
    "Statistics", "StepCounts", "StopFlag", "Sum", "Term", "TotalVariation", "Variant",
    "WarmupType", "computeResidual", "getChangeTolerances", "getCheckpoint", "getDiagnosis",
    "getMomentumPoint", "getPC", "getProx", "getProxInverseMetric", "getProxTolerance",
    "getStatistics", "getStepCounts", "isLibraryType", "minimize", "register",
    "setChangeTolerances", "setCheckpoint", "setConvexityBound", "setCurvatureBounds",
    "setElasticNet", "setEpsilonSchedule", "setGroupLasso", "setIndexedGroupLasso",
    "setIndexedTotalVariation", "setInitialConvexity", "setInitialLipschitz", "setL1", "setL12",
    "setL1Ball", "setL2Ball", "setLocalObjectiveAndGradient", "setMaximumStep", "setMemory",
    "setMetric", "setMetricRefresh", "setProx", "setProxError", "setProxTakesMetric", "setRadius",
    "setReject", "setRestart", "setResume", "setStopFlag", "setSum", "setTotalVariation",
    "setVariant", "setWarmup",
]


def register() -> None:
    """Makes the library's types known to TAO, now or when PETSc starts. The import calls it."""
    if _loading.petsc_has_started():
        _calling.check(_loading.library.TaoA2GDRegister())
    else:
        _loading.register_when_petsc_starts()


register()
