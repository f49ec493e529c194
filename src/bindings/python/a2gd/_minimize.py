"""The solver with the interface of scipy.optimize.minimize()."""
from __future__ import annotations

import contextlib
import functools
import warnings
from typing import TYPE_CHECKING, Any, Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from . import _array_metrics, _options, _process
from ._array_terms import Term
from ._arrays import Array, limits, mat, reals, vec
from ._calling import petsc
from ._differences import SCHEMES, Differences
from ._objective import Objective
from ._results import getDiagnosis, getFoundMetric, getStatistics
from ._watch import Watch
from ._wording import cause_of, in_python_terms

if TYPE_CHECKING:
    from petsc4py import PETSc
    from scipy.optimize import OptimizeResult

_MOST_PAIRS = 32


def minimize(fun: Callable[..., Any], x0: ArrayLike, args: Any = (), *,
             jac: Callable[..., ArrayLike] | bool | str | None = None,
             hess: Any = None, hessp: Any = None, bounds: Any = None, constraints: Any = (),
             tol: float | None = None, callback: Callable[..., object] | None = None,
             term: Term | None = None, metric: Any = None, preconditioner: Any = None,
             hess_sparsity: Any = None, gtol: float | None = None, ftol: float | None = None,
             maxiter: float | None = None, maxfun: float | None = None, maxcor: int | None = None,
             eps: ArrayLike | None = None, finite_diff_rel_step: ArrayLike | None = None,
             disp: int | None = False, iprint: int | None = None, maxls: int | None = None,
             options: dict[str, Any] | None = None, **settings: object) -> OptimizeResult:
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
    preconditioner  A function or a LinearOperator that applies the inverse of such a matrix.
    hess      The Hessian. If it is sparse, a slow solve takes it as the metric; with the option
              pc_type, every solve does.
    hess_sparsity  A matrix that is not 0 wherever the Hessian may not be. A slow solve then gets
              its metric from differences of the gradient, without having to look for a pattern.
    ftol, maxiter, maxfun, maxcor, eps, finite_diff_rel_step, disp
              As for L-BFGS-B. Its iprint and maxls have no effect.
    options   A dict of any of these arguments.
    settings  The solver's options, as in memory=0, and TAO's, as in tao_gttol=1e-6.
    """
    if options:
        given: dict[str, Any] = dict(locals(), options=None)
        return minimize(**{**given.pop("settings"), **given, **options})
    from scipy.optimize import OptimizeResult, OptimizeWarning
    _check(constraints, term, metric, preconditioner, maxcor)
    start = np.atleast_1d(reals(x0, "x0"))
    lower, upper = limits(bounds, start.shape)
    pairs = 10 if maxcor is None else int(maxcor)
    if maxcor is not None:
        settings = {"memory": min(pairs, _MOST_PAIRS), **settings}
    objective = Objective(fun, _gradient_source(jac, (lower, upper), eps, finite_diff_rel_step),
                          hess, args if isinstance(args, tuple) else (args,), start.shape, pairs)
    uses_hessian = callable(hess) and metric is None and preconditioner is None
    if hessp is not None or (hess is not None and not uses_hessian):
        warnings.warn("a2gd does not use hessp, and uses hess only if it is a function and no "
                      "metric is given", RuntimeWarning, stacklevel=2)

    with _solver_for(objective, start) as tao:
        if np.isfinite(lower).any() or np.isfinite(upper).any():
            tao.setVariableBounds(vec(lower, "bounds"), vec(upper, "bounds"))
        if term is not None:
            term._set(tao, start.shape)
        if metric is not None:
            _array_metrics.set_matrix(tao, metric)
        if preconditioner is not None:
            _array_metrics.set_inverse(tao, preconditioner, start.shape)
        if uses_hessian:
            hessian = objective.hessian if "pc_type" in settings else objective.hessian_or_zero
            tao.setHessian(hessian, mat((start.size, start.size)))
        if hess_sparsity is not None:
            _array_metrics.set_pattern(tao, hess_sparsity, start.size)
        _set_stopping(tao, tol if gtol is None else gtol, maxiter,
                      None if maxfun is None else max(1, maxfun / objective.calls_each))
        watch = Watch(tao, start.shape, callback, ftol)
        with _options.applied(tao, settings) as unknown:
            tao.solve()

        status, message = _ending(tao, objective, watch)
        iterations, value, residual, *_ = tao.getSolutionStatus()
        x, gradient = (vector.array_r.reshape(start.shape).copy()
                       for vector in (tao.getSolution(), tao.getGradient()[0]))
        result = OptimizeResult(
            x=x, fun=value, residual=residual, jac=gradient, success=status == 0, status=status,
            message=message, nit=iterations, nfev=objective.values, njev=objective.gradients,
            nhev=objective.hessians, hess_inv=objective.secants.inverse_hessian(start.size),
            statistics=getStatistics(tao), found_metric=getFoundMetric(tao))
    if unknown:
        warnings.warn(f"Unknown solver options: {', '.join(unknown)}", OptimizeWarning,
                      stacklevel=2)
    if disp is not None and disp > 0:
        print(f"{message}\nf = {value:.10g}, residual {residual:.3g}, after {iterations} "
              f"iterations and {objective.values} evaluations")
    return result


def _check(constraints: Any, term: Any, metric: Any, preconditioner: Any, maxcor: Any) -> None:
    if constraints is not None and (not isinstance(constraints, (list, tuple)) or constraints):
        raise ValueError("a2gd takes no constraints. Give bounds, or a term such as "
                         "a2gd.Prox(projection), or use the method 'SLSQP' or 'trust-constr'")
    if term is not None and not isinstance(term, Term):
        raise TypeError("term must be one of a2gd's terms, such as a2gd.L1(0.1) or a2gd.Prox(prox)")
    if metric is not None and preconditioner is not None:
        raise ValueError("give metric or preconditioner, not both")
    if maxcor is not None and not maxcor >= 1:
        raise ValueError(f"maxcor must be at least 1, not {maxcor}")


def _gradient_source(jac: Any, box: tuple[Array, Array], step: ArrayLike | None,
                     relative_step: ArrayLike | None) -> Any:
    if callable(jac):
        return jac
    if jac not in (True, False, None, *SCHEMES):
        raise ValueError(f"jac must be a function, True, None or one of {SCHEMES}")
    if jac and jac not in SCHEMES:
        return None
    return Differences(jac or "3-point", box, step, relative_step)


@functools.lru_cache(maxsize=None)
def _refusal() -> Any:
    """A ValueError that `except PETSc.Error` catches too."""
    def initialise(self: Any, message: str, code: int = 0) -> None:
        ValueError.__init__(self, message)
        self.ierr = code

    return type("ValueError", (ValueError, petsc().Error), {
        "__init__": initialise, "__str__": ValueError.__str__, "__repr__": ValueError.__repr__,
        "__reduce__": lambda self: (ValueError, self.args), "__module__": "builtins"})


@contextlib.contextmanager
def _solver_for(objective: Objective, start: Array) -> Iterator[PETSc.TAO]:
    _process.start_petsc()
    x, gradient, tao = vec(start, "x0"), vec(start, "x0"), _options.create_tao()
    try:
        tao.setSolution(x)
        tao.setObjectiveGradient(objective.evaluate, gradient)
        with _process.printing_through_python():
            yield tao
    except petsc().Error as error:
        # Newer releases of petsc4py wrap what a callback has raised.
        if error.__cause__ is not None:
            raise error.__cause__ from None
        if isinstance(error, ValueError):  # of a solve inside a callback
            raise
        raise _refusal()(cause_of(error), error.ierr) from None
    finally:
        for created in tao, x, gradient:
            created.destroy()
        # petsc4py 3.18 keeps the objects that Python has dropped until it is told to free them.
        petsc().garbage_cleanup(petsc().COMM_SELF)


def _set_stopping(tao: PETSc.TAO, tolerance: float | None, iterations: float | None,
                  evaluations: float | None) -> None:
    if tolerance is not None:
        if not tolerance >= 0:
            raise ValueError(f"tol and gtol must be at least 0, not {tolerance}")
        tao.setTolerances(gatol=tolerance, grtol=0, gttol=0)
    largest = 2**31 - 1  # people write 1e4 and inf
    if iterations is not None:
        try:
            tao.setMaximumIterations(int(min(max(iterations, 0), largest)))
        except petsc().Error:  # newer releases of PETSc refuse 0
            tao.setMonitor(lambda _: tao.setConvergedReason(tao.Reason.DIVERGED_MAXITS))
    if evaluations is not None:
        tao.setMaximumFunctionEvaluations(int(min(evaluations, largest)))


def _ending(tao: PETSc.TAO, objective: Objective, watch: Watch) -> tuple[int, str]:
    """The status, numbered as SciPy's gradient methods do, and its message."""
    reason = tao.getConvergedReason()
    if watch.was_stopped:
        return 99, "`callback` raised `StopIteration`."
    if reason > 0:
        cause = "the change of fun is within ftol" if watch.has_met_ftol else getDiagnosis(tao)
        return 0, f"Optimization terminated successfully{': ' if cause else ''}{cause}."
    if reason == tao.Reason.DIVERGED_MAXITS:
        return 1, "Maximum number of iterations has been exceeded."
    if reason == tao.Reason.DIVERGED_MAXFCN:
        return 1, "Maximum number of function evaluations has been exceeded."
    if reason == tao.Reason.DIVERGED_LS_FAILURE and objective.takes_differences:
        return 2, "Differences are too inexact to go further: give jac, or a larger tol."
    return 3 if reason == tao.Reason.DIVERGED_NAN else 2, in_python_terms(getDiagnosis(tao))
