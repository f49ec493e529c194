"""The objective of an S2MPJ problem, from its tables, by a few operations on arrays.

f = x'Hx/2 + the sum over groups of phi(a'x - c + a weighted sum of elements) / scale. S2MPJ's own
loop over the groups is up to thousands of times slower.
"""
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

from bench.suite.problems.array_formula import Formula, on_arrays
from bench.suite.problems.problem import Array

LEAST_SCALE = 1e-15  # S2MPJ takes a smaller one for none


class Kind(NamedTuple):
    """The elements, or the groups, that share a formula."""
    formula: Formula
    members: Array  # their positions among all elements, or all groups


def entry(instance: Any, table: str, index: int, default: Any) -> Any:
    """S2MPJ leaves out a table, its end or an entry wherever the default holds."""
    column = getattr(instance, table, ())
    return default if index >= len(column) or column[index] is None else column[index]


def numbers(instance: Any, table: str, indices: Sequence[int], default: Any) -> Array:
    """A column for each index."""
    columns = [np.ravel(entry(instance, table, index, default)) for index in indices]
    return np.array(np.transpose(columns), float, order="C")


def kinds(instance: Any, indices: Sequence[int], types: str, parameters: str) -> Iterator[Kind]:
    members = defaultdict(list)
    for position, index in enumerate(indices):
        members[str(entry(instance, types, index, "TRIVIAL"))].append(position)
    members.pop("TRIVIAL", None)
    for name, positions in members.items():
        values = numbers(instance, parameters, [indices[each] for each in positions], [])
        yield Kind(on_arrays(instance, name, values), np.array(positions))


def element_weights(instance: Any, groups: Sequence[int]) -> tuple[list[int], Any]:
    """The elements that occur, and a matrix with a row for each group and a column for each."""
    columns: dict[int, int] = {}
    rows, places, weights = [], [], []
    for row, group in enumerate(groups):
        elements = entry(instance, "grelt", group, [])
        for element, weight in zip(elements, entry(instance, "grelw", group, [1] * len(elements))):
            rows.append(row)
            places.append(columns.setdefault(int(element), len(columns)))
            weights.append(float(weight))
    shape = len(groups), len(columns)
    return list(columns), scipy.sparse.csr_matrix((weights, (rows, places)), shape, float)


def padded(instance: Any, name: str, rows: int, columns: int) -> Any:
    matrix = scipy.sparse.csr_matrix(getattr(instance, name, (rows, columns)), dtype=float,
                                     copy=True)
    matrix.resize(rows, columns)
    return matrix


class GroupSum:
    def __init__(self, instance: Any) -> None:
        instance.getglobs()
        self.size = size = len(instance.x0)
        groups = [int(group) for group in instance.objgrps]
        elements, weights = element_weights(instance, groups)
        linear = padded(instance, "A", max(groups, default=0) + 1, size)[groups]
        # From x and the elements' values to the groups' arguments, and back.
        self.forward = scipy.sparse.hstack([linear, weights], "csr")
        self.backward = self.forward.T.tocsr()
        self.quadratic = padded(instance, "H", size, size) if hasattr(instance, "H") else None
        self.constants = numbers(instance, "gconst", groups, 0).ravel()
        scales = numbers(instance, "gscale", groups, 1).ravel()
        self.scales = np.where(abs(scales) > LEAST_SCALE, scales, 1)
        self.group_kinds = list(kinds(instance, groups, "grftype", "grpar"))
        self.element_kinds = list(kinds(instance, elements, "elftype", "elpar"))
        self.unknowns = [
            numbers(instance, "elvar", [elements[each] for each in kind.members], []).astype(int)
            for kind in self.element_kinds]

    def __call__(self, x: Array) -> tuple[float, Array]:
        inputs = np.empty(self.forward.shape[1])
        inputs[:self.size] = x
        element_slopes = []
        for kind, unknowns in zip(self.element_kinds, self.unknowns):
            inputs[self.size:][kind.members], slope = kind.formula(x[unknowns])
            element_slopes.append(slope)
        values = self.forward @ inputs - self.constants
        slopes = np.ones_like(values)
        for formula, members in self.group_kinds:
            values[members], slopes[members] = formula(values[members])
        value = (values / self.scales).sum()

        derivatives = self.backward @ (slopes / self.scales)
        gradient, by_element = derivatives[:self.size], derivatives[self.size:]
        for kind, unknowns, slope in zip(self.element_kinds, self.unknowns, element_slopes):
            shares = slope * by_element[kind.members]
            gradient += np.bincount(unknowns.ravel(), shares.ravel(), self.size)
        if self.quadratic is not None:
            product = self.quadratic @ x
            value += x @ product / 2
            gradient += product
        return float(value), gradient
