"""Problems 1 to 19 of Moré, Garbow and Hillstrom, ACM Trans. Math. Software 7 (1981), 17-41."""
import numpy as np
from numpy import exp

from bench.suite.problems.least_squares import Definitions, columns, join, up_to
from bench.suite.problems.mgh_any_size import powell_singular, rosenbrock
from bench.suite.problems.problem import Array

BARD = np.array([14, 18, 22, 25, 29, 32, 35, 39, 37, 58, 73, 96, 134, 210, 439]) / 100
GAUSSIAN = np.array([9, 44, 175, 540, 1295, 2420, 3521, 3989, 3521, 2420, 1295, 540, 175, 44,
                     9]) / 1e4
MEYER = np.array([34780, 28610, 23650, 19630, 16370, 13720, 11540, 9744, 8261, 7030, 6005, 5147,
                  4427, 3820, 3307, 2872])
KOWALIK_RATES = np.array([1957, 1947, 1735, 1600, 844, 627, 456, 342, 323, 235, 246]) / 1e4
KOWALIK_DOSES = np.array([4, 2, 1, 0.5, 0.25, 0.167, 0.125, 0.1, 0.0833, 0.0714, 0.0625])
OSBORNE_1 = np.array([
    844, 908, 932, 936, 925, 908, 881, 850, 818, 784, 751, 718, 685, 658, 628, 603, 580, 558, 538,
    522, 506, 490, 478, 467, 457, 448, 438, 431, 424, 420, 414, 411, 406]) / 1000
OSBORNE_2 = np.array([
    1366, 1191, 1112, 1013, 991, 885, 831, 847, 786, 725, 746, 679, 608, 655, 616, 606, 602, 626,
    651, 724, 649, 649, 694, 644, 624, 661, 612, 558, 533, 495, 500, 423, 395, 375, 372, 391, 396,
    405, 428, 429, 523, 562, 607, 653, 672, 708, 633, 668, 645, 632, 591, 559, 597, 625, 739, 710,
    729, 720, 636, 581, 428, 292, 162, 98, 54]) / 1000


def freudenstein_roth(x: Array) -> Array:
    a, b = columns(x)
    return join(a - 13 + ((5 - b) * b - 2) * b, a - 29 + ((b + 1) * b - 14) * b)


def powell_badly_scaled(x: Array) -> Array:
    a, b = columns(x)
    return join(1e4 * a * b - 1, exp(-a) + exp(-b) - 1.0001)


def brown_badly_scaled(x: Array) -> Array:
    a, b = columns(x)
    return join(a - 1e6, b - 2e-6, a * b - 2)


def beale(x: Array) -> Array:
    a, b = columns(x)
    return join(1.5 - a * (1 - b), 2.25 - a * (1 - b**2), 2.625 - a * (1 - b**3))


def jennrich_sampson(x: Array) -> Array:
    a, b = columns(x)
    i = up_to(10)
    return join(2 * (i + 1) - exp(i * a) - exp(i * b))


def helical_valley(x: Array) -> Array:
    a, b, c = columns(x)
    turns = np.arctan(b / a) / (2 * np.pi) + (a.real < 0) / 2
    return join(10 * (c - 10 * turns), 10 * (np.sqrt(a * a + b * b) - 1), c)


def bard(x: Array) -> Array:
    a, b, c = columns(x)
    u = up_to(15)
    return join(BARD - a - u / ((16 - u) * b + np.minimum(u, 16 - u) * c))


def gaussian(x: Array) -> Array:
    a, b, c = columns(x)
    t = (8 - up_to(15)) / 2
    return join(a * exp(-b * (t - c)**2 / 2) - GAUSSIAN)


def meyer(x: Array) -> Array:
    a, b, c = columns(x)
    return join(a * exp(b / (45 + 5 * up_to(16) + c)) - MEYER)


def gulf(x: Array) -> Array:
    a, b, c = columns(x)
    t = up_to(99) / 100
    y = 25 + (-50 * np.log(t))**(2 / 3)
    return join(exp(-((y - b)**2)**(c / 2) / a) - t)


def box(x: Array) -> Array:
    a, b, c = columns(x)
    t = up_to(10) / 10
    return join(exp(-t * a) - exp(-t * b) - c * (exp(-t) - exp(-10 * t)))


def wood(x: Array) -> Array:
    _, b, c, d = columns(x)
    return join(rosenbrock(x[:, :2]), 90**0.5 * (d - c * c), 1 - c, 10**0.5 * (b + d - 2),
                (b - d) / 10**0.5)


def kowalik_osborne(x: Array) -> Array:
    a, b, c, d = columns(x)
    u = KOWALIK_DOSES
    return join(KOWALIK_RATES - a * u * (u + b) / (u * (u + c) + d))


def brown_dennis(x: Array) -> Array:
    a, b, c, d = columns(x)
    t = up_to(20) / 5
    return join((a + t * b - exp(t))**2 + (c + d * np.sin(t) - np.cos(t))**2)


def osborne_1(x: Array) -> Array:
    a, b, c, d, e = columns(x)
    t = np.arange(0.0, 330, 10)
    return join(OSBORNE_1 - a - b * exp(-t * d) - c * exp(-t * e))


def biggs(x: Array) -> Array:
    a, b, c, d, e, f = columns(x)
    t = up_to(13) / 10
    y = exp(-t) - 5 * exp(-10 * t) + 3 * exp(-4 * t)
    return join(c * exp(-t * a) - d * exp(-t * b) + f * exp(-t * e) - y)


def osborne_2(x: Array) -> Array:
    p = columns(x)
    t = np.arange(65) / 10
    peaks = sum(p[k] * exp(-(t - p[k + 7])**2 * p[k + 4]) for k in (1, 2, 3))
    return join(OSBORNE_2 - p[0] * exp(-t * p[4]) - peaks)


DEFINITIONS: Definitions = {
    "rosenbrock": (rosenbrock, [-1.2, 1]),
    "freudenstein_roth": (freudenstein_roth, [0.5, -2]),
    "powell_badly_scaled": (powell_badly_scaled, [0, 1]),
    "brown_badly_scaled": (brown_badly_scaled, [1, 1]),
    "beale": (beale, [1, 1]),
    "jennrich_sampson": (jennrich_sampson, [0.3, 0.4]),
    "helical_valley": (helical_valley, [-1, 0, 0]),
    "bard": (bard, [1, 1, 1]),
    "gaussian": (gaussian, [0.4, 1, 0]),
    "meyer": (meyer, [0.02, 4000, 250]),
    "gulf": (gulf, [5, 2.5, 0.15]),
    "box": (box, [0, 10, 20]),
    "powell_singular": (powell_singular, [3, -1, 0, 1]),
    "wood": (wood, [-3, -1, -3, -1]),
    "kowalik_osborne": (kowalik_osborne, [0.25, 0.39, 0.415, 0.39]),
    "brown_dennis": (brown_dennis, [25, 5, -5, -1]),
    "osborne_1": (osborne_1, [0.5, 1.5, -1, 0.01, 0.02]),
    "biggs": (biggs, [1, 2, 1, 1, 1, 1]),
    "osborne_2": (osborne_2, [1.3, 0.65, 0.65, 0.7, 0.6, 3, 5, 7, 2, 4.5, 5.5]),
}
