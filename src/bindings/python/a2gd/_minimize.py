"""The solver with the interface of scipy.optimize.minimize()."""
from __future__ import annotations

import ctypes
import inspect
import itertools
import re
import warnings
from typing import TYPE_CHECKING, Any, Callable

import numpy as np
from numpy.typing import ArrayLike

from ._array_terms import Term
from ._arrays import limits, mat, reals, vec
from ._calling import check, petsc
from ._loading import library
from ._method import getPC
from ._objective import Objective
from ._problem import setHessianPattern, setMetric
from ._results import getDiagnosis, getFoundMetric, getStatistics

if TYPE_CHECKING:
    from petsc4py import PETSc
    from scipy.optimize import OptimizeResult

# Each call has options of its own, also one that is made inside another.
_prefixes = (f"a2gd_minimize{number}_" for number in itertools.count())


def minimize(fun: Callable[..., Any], x0: ArrayLike, args: Any = (), *,
             jac: Callable[..., ArrayLike] | bool | str | None = None,
             hess: Any = None, hessp: Any = None, bounds: Any = None, constraints: Any = (),
             tol: float | None = None, callback: Callable[..., object] | None = None,
             term: Term | None = None, metric: Any = None, hess_sparsity: Any = None,
             gtol: float | None = None, maxiter: float | None = None, maxfun: float | None = None,
             disp: bool = False, **options: object) -> OptimizeResult:
    """Minimises fun(x, *args) + term(x), alone or as the method of scipy.optimize.minimize().

    x0        The start. The functions get x in its shape.
    jac       The gradient: a function, or True if fun returns it too. Otherwise it is taken by
              differences, "3-point" unless it names "2-point" or "cs".
    bounds    A scipy.optimize.Bounds, or a (min, max) pair for each entry, with None for no bound.
    tol       The residual at which to stop; gtol is the same.
    callback  Called after each iteration as callback(x), or as callback(intermediate_result) if
              that is its parameter's name. It may raise StopIteration.
    term      A nonsmooth term, such as L1(0.1) or Prox(projection).
    metric    A symmetric positive definite matrix like the Hessian, or its diagonal.
    hess      The Hessian. If it is sparse, a slow solve takes it as the metric; with the option
              pc_type, every solve does.
    hess_sparsity  A matrix that is not 0 wherever the Hessian may not be. A slow solve then gets
              its metric from differences of the gradient, without having to look for a pattern.
    options   The solver's, as in memory=0 for -tao_a2gd_memory 0, and TAO's, as in tao_gttol=1e-6.
    """
    from scipy.optimize import OptimizeResult
    if constraints is not None and (not isinstance(constraints, (list, tuple)) or constraints):
        raise ValueError("a2gd takes no constraints. Give bounds, or a term such as "
                         "a2gd.Prox(projection), or use the method 'SLSQP' or 'trust-constr'")
    if term is not None and not isinstance(term, Term):
        raise TypeError("term must be one of a2gd's terms, such as a2gd.L1(0.1) or a2gd.Prox(prox)")
    start = np.atleast_1d(reals(x0, "x0"))
    lower, upper = limits(bounds, start.shape)
    objective = Objective(fun, jac, hess, args if isinstance(args, tuple) else (args,),
                          start.shape, (lower, upper))
    uses_hessian = callable(hess) and metric is None
    if hessp is not None or (hess is not None and not uses_hessian):
        warnings.warn("a2gd does not use hessp, and uses hess only if it is a function and no "
                      "metric is given", RuntimeWarning, stacklevel=2)

    x, gradient = vec(start, "x0"), vec(start, "x0")
    tao = petsc().TAO().create(petsc().COMM_SELF)
    try:
        tao.setOptionsPrefix(next(_prefixes))
        tao.setType("a2gd")
        tao.setSolution(x)
        tao.setObjectiveGradient(objective.evaluate, gradient)
        if np.isfinite(lower).any() or np.isfinite(upper).any():
            tao.setVariableBounds(vec(lower, "bounds"), vec(upper, "bounds"))
        if term is not None:
            term._set(tao, start.shape)
        if metric is not None:
            _set_metric(tao, metric)
        if uses_hessian:
            tao.setHessian(objective.hessian if "pc_type" in options else objective.hessian_or_zero,
                           mat((start.size, start.size)))
        if hess_sparsity is not None:
            _set_pattern(tao, hess_sparsity, start.size)
        _set_stopping(tao, tol if gtol is None else gtol, maxiter, maxfun)
        stops = _watch(tao, callback, start.shape)
        _solve(tao, options)

        status, message = _ending(tao, objective, bool(stops))
        iterations, value, residual, *_ = tao.getSolutionStatus()
        result = OptimizeResult(
            x=x.array_r.reshape(start.shape).copy(), fun=value, residual=residual,
            jac=gradient.array_r.reshape(start.shape).copy(), success=status == 0, status=status,
            message=message, nit=iterations, nfev=objective.values, njev=objective.gradients,
            nhev=objective.hessians, statistics=getStatistics(tao),
            found_metric=getFoundMetric(tao))
    finally:
        for created in tao, x, gradient:
            created.destroy()
        # petsc4py 3.18 keeps the objects that Python has dropped until it is told to free them.
        petsc().garbage_cleanup(petsc().COMM_SELF)
    if disp:
        print(f"{message}\nf = {value:.10g}, residual {residual:.3g}, after {iterations} "
              f"iterations and {objective.values} evaluations")
    return result


def _set_metric(tao: PETSc.TAO, metric: Any) -> None:
    import scipy.sparse
    is_diagonal = not scipy.sparse.issparse(metric) and np.ndim(metric) == 1
    setMetric(tao, mat(scipy.sparse.diags(metric) if is_diagonal else metric))
    pc = getPC(tao)
    assert pc is not None
    pc.setType("jacobi" if is_diagonal else "cholesky")


def _set_pattern(tao: PETSc.TAO, pattern: Any, size: int) -> None:
    if np.shape(pattern) != (size, size):
        raise ValueError(f"hess_sparsity must have the shape {(size, size)}, "
                         f"not {np.shape(pattern)}")
    setHessianPattern(tao, mat(pattern))


def _set_stopping(tao: PETSc.TAO, tolerance: float | None, iterations: float | None,
                  evaluations: float | None) -> None:
    if tolerance is not None:
        tao.setTolerances(gatol=tolerance, grtol=0, gttol=0)
    largest = 2**31 - 1  # people write 1e4 and inf
    if iterations is not None:
        tao.setMaximumIterations(int(min(iterations, largest)))
    if evaluations is not None:
        tao.setMaximumFunctionEvaluations(int(min(evaluations, largest)))


def _watch(tao: PETSc.TAO, callback: Callable[..., object] | None,
           shape: tuple[int, ...]) -> list[StopIteration]:
    """Makes the callback a monitor. The list that it returns receives a request to stop."""
    from scipy.optimize import OptimizeResult
    stops: list[StopIteration] = []
    if callback is None:
        return stops
    try:
        wants_result = list(inspect.signature(callback).parameters) == ["intermediate_result"]
    except ValueError:  # some built-in functions have no signature
        wants_result = False

    def monitor(watched: PETSc.TAO) -> None:
        assert callback is not None
        iteration, value, residual, *_ = watched.getSolutionStatus()
        if iteration == 0:
            return
        x = watched.getSolution().array_r.reshape(shape).copy()
        try:
            if wants_result:
                callback(intermediate_result=OptimizeResult(x=x, fun=value, residual=residual,
                                                            nit=iteration))
            else:
                callback(x)
        except StopIteration as stop:
            stops.append(stop)
            watched.setConvergedReason(watched.Reason.DIVERGED_USER)

    tao.setMonitor(monitor)
    return stops


def _solve(tao: PETSc.TAO, options: dict[str, object]) -> None:
    from scipy.optimize import OptimizeWarning
    # An option that prints would take "true" or "false" for the name of its file.
    names = {key: tao.getOptionsPrefix() + (key if key.startswith("tao_") else f"tao_a2gd_{key}")
             for key, value in options.items()
             if value is not None and not (value is False and re.search("monitor|view", key))}
    database = petsc().Options()
    try:
        for key, name in names.items():
            database[name] = None if options[key] is True else options[key]
        tao.setFromOptions()
        tao.solve()
        unknown = [key for key, name in names.items() if not _was_used(name)]
    except petsc().Error as error:
        # Newer releases of petsc4py wrap what a callback has raised.
        raise error.__cause__ or error
    finally:
        for name in names.values():
            del database[name]
    if unknown:
        warnings.warn(f"Unknown solver options: {', '.join(unknown)}", OptimizeWarning,
                      stacklevel=3)


def _was_used(option: str) -> bool:
    used = ctypes.c_int()
    check(library.PetscOptionsUsed(None, option.encode(), ctypes.byref(used)))
    return bool(used)


def _ending(tao: PETSc.TAO, objective: Objective, was_stopped: bool) -> tuple[int, str]:
    """The status, numbered as SciPy's gradient methods do, and its message."""
    reason = tao.getConvergedReason()
    if was_stopped:
        return 99, "`callback` raised `StopIteration`."
    if reason > 0:
        cause = getDiagnosis(tao)
        return 0, f"Optimization terminated successfully{': ' if cause else ''}{cause}."
    if reason == tao.Reason.DIVERGED_MAXITS:
        return 1, "Maximum number of iterations has been exceeded."
    if reason == tao.Reason.DIVERGED_MAXFCN:
        return 1, "Maximum number of function evaluations has been exceeded."
    if reason == tao.Reason.DIVERGED_LS_FAILURE and objective.takes_differences:
        return 2, "Differences are too inexact to go further: give jac, or a larger tol."
    return 3 if reason == tao.Reason.DIVERGED_NAN else 2, getDiagnosis(tao)
