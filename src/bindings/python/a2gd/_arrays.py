"""NumPy's and SciPy's arrays as PETSc's objects on one process."""
from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._calling import petsc

if TYPE_CHECKING:
    from petsc4py import PETSc

Array = NDArray[np.float64]


def reals(values: ArrayLike, name: str) -> Array:
    if np.iscomplexobj(values):
        raise TypeError(f"{name} must be real, not complex")
    return np.array(values, dtype=np.float64)


def flat(values: ArrayLike, size: int, name: str) -> Array:
    array = reals(values, name).ravel()
    if array.size != size:
        raise ValueError(f"{name} has {array.size} entries, but x0 has {size}")
    return array


def vec(values: ArrayLike, name: str) -> PETSc.Vec:
    array = reals(values, name).ravel()
    result = petsc().Vec().createSeq(array.size)
    result.setArray(array)
    return result


def indices(values: ArrayLike, name: str) -> PETSc.IS:
    array = np.ravel(values)
    if array.dtype.kind not in "iu":
        raise TypeError(f"{name} must be whole numbers, not {array.dtype}")
    return petsc().IS().createGeneral(array.astype(petsc().IntType), comm=petsc().COMM_SELF)


def mat(matrix: Any, into: PETSc.Mat | None = None) -> PETSc.Mat:
    """A dense or sparse matrix as an AIJ Mat."""
    import scipy.sparse
    rows = scipy.sparse.csr_matrix(matrix, dtype=np.float64, copy=True)
    rows.sum_duplicates()
    if into is None:
        into = petsc().Mat().createAIJ(rows.shape, comm=petsc().COMM_SELF)
    elif into.getSize() != rows.shape:
        raise ValueError(f"expected a matrix of shape {into.getSize()}, not {rows.shape}")
    index = petsc().IntType
    into.setPreallocationCSR((rows.indptr.astype(index), rows.indices.astype(index), rows.data))
    return into


def grid_differences(shape: tuple[int, ...]) -> Any:
    """For each entry in turn, its difference to the next along each axis; 0 at the far edge."""
    import scipy.sparse
    size, axes = int(np.prod(shape)), len(shape)
    entries = np.arange(size).reshape(shape)
    matrix = scipy.sparse.csr_matrix((size * axes, size))
    for axis in range(axes):
        here, following = (np.delete(entries, edge, axis).ravel() for edge in (-1, 0))
        for sign, columns in (-1.0, here), (1.0, following):
            matrix += scipy.sparse.csr_matrix(
                (np.full(here.size, sign), (here * axes + axis, columns)), matrix.shape)
    return matrix


def limits(bounds: Any, shape: tuple[int, ...]) -> tuple[Array, Array]:
    """The lower and upper bound of each entry, from a Bounds or from (min, max) pairs."""
    size = int(np.prod(shape))
    if bounds is None:
        lower, upper = -np.inf, np.inf
    elif hasattr(bounds, "lb"):
        lower, upper = bounds.lb, bounds.ub
    else:
        pairs = np.array(list(bounds), dtype=object)
        if pairs.ndim != 2 or pairs.shape[1] != 2:
            raise ValueError("bounds must be a scipy.optimize.Bounds or a list of (min, max) pairs")
        lower, upper = pairs.T

    def spread(side: ArrayLike, absent: float) -> Array:
        values = np.asarray(side)
        if values.dtype == object:
            values = np.array([absent if value is None else value for value in values.flat])
        return flat(np.repeat(values, size) if values.size == 1 else values, size, "bounds")

    low, high = spread(lower, -np.inf), spread(upper, np.inf)
    wrong = np.flatnonzero(~(low <= high))
    if wrong.size:
        first = wrong[0]
        raise ValueError(f"no value of x[{first}] lies between its bounds, {low[first]} and "
                         f"{high[first]}")
    return low, high
