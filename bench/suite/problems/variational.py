"""Large problems of the kind in Averick, Carter, Moré and Xue's MINPACK-2 collection (1992).

Each minimises the integral of density(|∇v|²) + source(v) over a rectangle, with v given on the
edge, by linear elements on a regular grid.
"""
from collections.abc import Callable
from typing import Any

import numpy as np

from bench.suite.problems.problem import Array, Catalogue, Evaluate, Problem

Term = Callable[[Array], tuple[Any, Any]]  # values and derivatives

SIDE = 50  # unknowns along each axis
INSIDE = np.s_[1:-1, 1:-1]


class Grid:
    def __init__(self, width: float = 1, height: float = 1) -> None:
        self.dx, self.dy = width / (SIDE + 1), height / (SIDE + 1)
        self.x, self.y = np.meshgrid(np.linspace(0, width, SIDE + 2),
                                     np.linspace(0, height, SIDE + 2), indexing="ij")
        self.distance_to_edge = np.minimum(np.minimum(self.x, width - self.x),
                                           np.minimum(self.y, height - self.y))[INSIDE]

    def energy(self, density: Term, source: Term, edge: Any = 0) -> Evaluate:
        """density gets one value for each cell, and source one for each inner node."""
        area = self.dx * self.dy

        def evaluate(unknowns: Array) -> tuple[float, Array]:
            v = edge + np.zeros_like(self.x)
            v[INSIDE] = unknowns.reshape(SIDE, SIDE)
            slope_x, slope_y = (v[1:] - v[:-1]) / self.dx, (v[:, 1:] - v[:, :-1]) / self.dy
            flux_x, flux_y = np.zeros_like(slope_x), np.zeros_like(slope_y)
            values, derivatives = source(v[INSIDE])
            total = np.sum(values)
            for side in (np.s_[:-1], np.s_[1:]):  # the lower triangles, and the upper
                values, weights = density(slope_x[:, side]**2 + slope_y[side]**2)
                total += np.sum(values) / 2
                flux_x[:, side] += weights * slope_x[:, side]
                flux_y[side] += weights * slope_y[side]
            divergence = (np.diff(flux_x[:, 1:-1], axis=0) / self.dx
                          + np.diff(flux_y[1:-1], axis=1) / self.dy)
            return float(area * total), area * (derivatives - divergence).ravel()

        return evaluate


def dirichlet(coefficient: Any = 1) -> Term:
    return lambda squared: (coefficient * squared / 2, coefficient / 2)


def load(force: Any) -> Term:
    return lambda v: (-force * v, -force)


def torsion() -> Problem:
    """An elastic-plastic bar, twisted by 5."""
    grid = Grid()
    limit = grid.distance_to_edge
    return Problem.of(grid.energy(dirichlet(), load(5)), limit, -limit, limit)


def journal_bearing() -> Problem:
    """The pressure in a film of oil, with an eccentricity of 0.1."""
    grid = Grid(2 * np.pi, 20)
    thickness = 1 + 0.1 * np.cos(grid.x[:-1, :-1] + grid.dx / 2)
    sine = np.sin(grid.x[INSIDE])
    return Problem.of(grid.energy(dirichlet(thickness**3), load(0.1 * sine)), sine, lower=0)


def minimal_surface() -> Problem:
    """With the edge of Scherk's surface, which is then the solution."""
    def area(squared: Array) -> tuple[Array, Array]:
        root = np.sqrt(1 + squared)
        return root, 0.5 / root

    grid = Grid(2.4, 2.4)
    scherk = np.log(np.cos(grid.y - 1.2) / np.cos(grid.x - 1.2))
    return Problem.of(grid.energy(area, load(0), scherk), np.zeros(SIDE**2))


def minimal_surface_on_plate() -> Problem:
    free = minimal_surface()
    plate = np.where(Grid().distance_to_edge > 1 / 3, 0.7, -np.inf)
    return Problem.of(free.evaluate, free.start, lower=plate)


def combustion() -> Problem:
    """Bratu's problem with λ = 5. It has a local minimum, and no lower bound."""
    def heat(v: Array) -> tuple[Array, Array]:
        value = -5 * np.exp(v)
        return value, value

    grid = Grid()
    return Problem.of(grid.energy(dirichlet(), heat), 5 / 6 * np.sqrt(grid.distance_to_edge))


def optimal_design() -> Problem:
    """A bar of two materials, with moduli 1 and 2 and λ = 0.008. Its Hessian jumps."""
    low, high = 0.008**0.5, 0.032**0.5

    def composite(squared: Array) -> tuple[Array, Array]:
        slope = np.sqrt(squared)
        mixed = np.clip(slope, low, high)
        value = (np.minimum(squared, low**2) + 2 * low * (mixed - low)
                 + np.maximum(squared - high**2, 0) / 2)
        return value, low / mixed

    grid = Grid()
    return Problem.of(grid.energy(composite, load(-1)), -grid.distance_to_edge**2)


PROBLEMS: Catalogue = {make.__name__: make for make in (
    torsion, journal_bearing, minimal_surface, minimal_surface_on_plate, combustion,
    optimal_design)}
