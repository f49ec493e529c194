"""Problems 20 to 35 of Moré, Garbow and Hillstrom, whose size is that of the start."""
import numpy as np

from bench.suite.problems.least_squares import Definitions, join, total, up_to
from bench.suite.problems.problem import Array

LINEAR_RESIDUALS = 20
PENALTY_WEIGHT = 1e-5**0.5


def nodes(count: int) -> Array:
    """Evenly spaced inside (0, 1)."""
    return up_to(count) / (count + 1)


def neighbours(x: Array) -> tuple[Array, Array]:
    """The unknowns before and after each one, with 0 beyond the ends."""
    zero = 0 * x[:, :1]
    return join(zero, x[:, :-1]), join(x[:, 1:], zero)


def watson(x: Array) -> Array:
    degrees = np.arange(x.shape[1])
    powers = (up_to(29) / 29)**degrees[:, None]
    slope = (x * degrees)[:, 1:] @ powers[:-1]
    return join(slope - (x @ powers)**2 - 1, x[:, :1], x[:, 1:2] - x[:, :1]**2 - 1)


def rosenbrock(x: Array) -> Array:
    a, b = x[:, 0::2], x[:, 1::2]
    return join(10 * (b - a * a), 1 - a)


def powell_singular(x: Array) -> Array:
    a, b, c, d = (x[:, k::4] for k in range(4))
    return join(a + 10 * b, 5**0.5 * (c - d), (b - 2 * c)**2, 10**0.5 * (a - d)**2)


def penalty_1(x: Array) -> Array:
    return join(PENALTY_WEIGHT * (x - 1), total(x * x) - 0.25)


def penalty_2(x: Array) -> Array:
    i = up_to(x.shape[1])
    grown = np.exp(x / 10)
    misfit = grown - np.exp(i / 10)
    return join(x[:, :1] - 0.2, PENALTY_WEIGHT * (misfit[:, 1:] + misfit[:, :-1]),
                PENALTY_WEIGHT * (grown[:, 1:] - np.exp(-0.1)), total(i[::-1] * x * x) - 1)


def variably_dimensioned(x: Array) -> Array:
    moment = total(up_to(x.shape[1]) * (x - 1))
    return join(x - 1, moment, moment**2)


def trigonometric(x: Array) -> Array:
    versine = 1 - np.cos(x)
    return join(total(versine) + up_to(x.shape[1]) * versine - np.sin(x))


def brown_almost_linear(x: Array) -> Array:
    return join(x[:, :-1] + total(x) - x.shape[1] - 1, x.prod(axis=1, keepdims=True) - 1)


def boundary_value(x: Array) -> Array:
    t = nodes(x.shape[1])
    before, after = neighbours(x)
    return join(2 * x - before - after + t[0]**2 * (x + t + 1)**3 / 2)


def integral_equation(x: Array) -> Array:
    t = nodes(x.shape[1])
    green = np.minimum.outer(t, t) * (1 - np.maximum.outer(t, t))
    return join(x + t[0] / 2 * (x + t + 1)**3 @ green)


def broyden_tridiagonal(x: Array) -> Array:
    before, after = neighbours(x)
    return join((3 - 2 * x) * x - before - 2 * after + 1)


def broyden_banded(x: Array) -> Array:
    band = sum(np.eye(x.shape[1], k=k) for k in (-1, 1, 2, 3, 4, 5))
    return join(x * (2 + 5 * x * x) + 1 - (x * (1 + x)) @ band)


def linear_full_rank(x: Array) -> Array:
    return join(x @ np.eye(x.shape[1], LINEAR_RESIDUALS) - 2 / LINEAR_RESIDUALS * total(x) - 1)


def linear_rank_1(x: Array) -> Array:
    return join(up_to(LINEAR_RESIDUALS) * total(up_to(x.shape[1]) * x) - 1)


def linear_zero_rows(x: Array) -> Array:
    factors = np.arange(LINEAR_RESIDUALS) % (LINEAR_RESIDUALS - 1)  # 0 at both ends
    return join(factors * total((up_to(x.shape[1]) * x)[:, 1:-1]) - 1)


def chebyquad(x: Array) -> Array:
    y = 2 * x - 1
    previous, polynomial, residuals = 1 + 0 * y, y, []
    for degree in range(1, x.shape[1] + 1):
        integral = 0 if degree % 2 else 1 / (1 - degree**2)
        residuals.append(total(polynomial) / x.shape[1] - integral)
        previous, polynomial = polynomial, 2 * y * polynomial - previous
    return join(*residuals)


DEFINITIONS: Definitions = {
    "watson": (watson, [0] * 9),
    "extended_rosenbrock": (rosenbrock, [-1.2, 1] * 10),
    "extended_powell": (powell_singular, [3, -1, 0, 1] * 5),
    "penalty_1": (penalty_1, up_to(10)),
    "penalty_2": (penalty_2, [0.5] * 10),
    "variably_dimensioned": (variably_dimensioned, 1 - up_to(20) / 20),
    "trigonometric": (trigonometric, [0.1] * 10),
    "brown_almost_linear": (brown_almost_linear, [0.5] * 10),
    "boundary_value": (boundary_value, nodes(20) * (nodes(20) - 1)),
    "integral_equation": (integral_equation, nodes(20) * (nodes(20) - 1)),
    "broyden_tridiagonal": (broyden_tridiagonal, [-1] * 20),
    "broyden_banded": (broyden_banded, [-1] * 20),
    "linear_full_rank": (linear_full_rank, [1] * 10),
    "linear_rank_1": (linear_rank_1, [1] * 10),
    "linear_zero_rows": (linear_zero_rows, [1] * 10),
    "chebyquad": (chebyquad, nodes(8)),
}
