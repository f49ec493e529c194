"""The arguments of minimize() that describe a metric."""
from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ._arrays import Array, flat, mat
from ._method import getPC
from ._problem import setHessianPattern, setMetric

if TYPE_CHECKING:
    from petsc4py import PETSc


def set_matrix(tao: PETSc.TAO, metric: Any) -> None:
    import scipy.sparse
    is_diagonal = not scipy.sparse.issparse(metric) and np.ndim(metric) == 1
    setMetric(tao, mat(scipy.sparse.diags(metric) if is_diagonal else metric))
    _pc_of(tao).setType("jacobi" if is_diagonal else "cholesky")


def set_inverse(tao: PETSc.TAO, inverse: Any, shape: tuple[int, ...]) -> None:
    import scipy.sparse
    size = int(np.prod(shape))
    is_operator = hasattr(inverse, "__matmul__")
    if not (getattr(inverse, "shape", None) == (size, size) if is_operator else callable(inverse)):
        raise ValueError("preconditioner must be a function, such as the solve method of a "
                         f"factorisation, or an operator or a matrix of shape {(size, size)}")

    def product(given: Array) -> Array:
        result = inverse @ given if is_operator else inverse(given.reshape(shape))
        return flat(result, size, "the result of preconditioner")

    class Shell:
        def apply(self, _: PETSc.PC, residual: PETSc.Vec, result: PETSc.Vec) -> None:
            result.setArray(product(residual.array_r.copy()))

    # Lengths need a diagonal. The rows' norms serve, and products with random signs show them.
    signs = np.random.default_rng(0)
    norms = np.sqrt(sum(product(signs.choice([-1.0, 1.0], size))**2 for _ in range(4)) / 4)
    if not (np.isfinite(norms).all() and norms.any()):
        raise ValueError("preconditioner must be finite and positive definite")
    setMetric(tao, mat(scipy.sparse.diags(1 / np.where(norms > 0, norms, norms.mean()))))
    _pc_of(tao).setType("python")
    _pc_of(tao).setPythonContext(Shell())


def set_pattern(tao: PETSc.TAO, pattern: Any, size: int) -> None:
    if np.shape(pattern) != (size, size):
        raise ValueError(f"hess_sparsity must have the shape {(size, size)}, "
                         f"not {np.shape(pattern)}")
    setHessianPattern(tao, mat(pattern))


def _pc_of(tao: PETSc.TAO) -> PETSc.PC:
    pc = getPC(tao)
    assert pc is not None
    return pc
