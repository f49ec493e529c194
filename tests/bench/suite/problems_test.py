"""The classic problems against differences, published minima and closed forms."""
import unittest

import numpy as np
from scipy.optimize import Bounds, least_squares, minimize

from bench.suite.problems import classic, dear, variational

# From Moré, Garbow and Hillstrom. The others have a minimum of 0.
MINIMA = {
    "freudenstein_roth": 48.9842, "jennrich_sampson": 124.362, "bard": 8.21487e-3,
    "gaussian": 1.12793e-8, "meyer": 87.9458, "kowalik_osborne": 3.07505e-4,
    "brown_dennis": 85822.2, "osborne_1": 5.46489e-5, "osborne_2": 4.01377e-2,
    "watson": 1.39976e-6, "penalty_1": 7.08765e-5, "penalty_2": 2.93660e-4,
    "linear_full_rank": 10, "linear_rank_1": 20 * 19 / (2 * 41),
    "linear_zero_rows": (20**2 + 3 * 20 - 6) / (2 * 37), "chebyquad": 3.51687e-3,
    "trigonometric": 2.79506e-5,  # the local minimum that its start leads to
}


def minimiser(problem):
    return minimize(problem.evaluate, problem.start, jac=True, method="L-BFGS-B",
                    bounds=Bounds(problem.lower, problem.upper),
                    options={"ftol": 0, "gtol": 1e-7}).x


class ProblemsTest(unittest.TestCase):
    def test_gradients_match_differences(self):
        random = np.random.default_rng(1)
        for name, make in classic.catalogue().items():
            problem = make()
            for seed in (1, 2):
                x = problem.perturbed(name, seed).start
                step = 1e-6 * random.standard_normal(x.size) * np.maximum(abs(x), 0.01)
                value, gradient = problem.evaluate(x)
                change = (problem.evaluate(x + step)[0] - problem.evaluate(x - step)[0]) / 2
                with self.subTest(name):
                    self.assertAlmostEqual(
                        change, gradient @ step,
                        delta=1e-6 * np.linalg.norm(gradient * step) + 1e-15 * abs(value))

    def test_adjoints_match_differences(self):
        random = np.random.default_rng(1)
        for name, make in dear.catalogue().items():
            problem = make()
            x = problem.start + 1e-3 * random.random(problem.start.size)
            step = 1e-6 * random.standard_normal(x.size)
            change = (problem.evaluate(x + step)[0] - problem.evaluate(x - step)[0]) / 2
            with self.subTest(name):
                self.assertAlmostEqual(change / (problem.evaluate(x)[1] @ step), 1, delta=1e-4)

    def test_least_squares_have_their_published_minima(self):
        self.assertEqual(len(classic.LEAST_SQUARES), 35)
        for name, (residuals, start) in classic.LEAST_SQUARES.items():
            with self.subTest(name), np.errstate(all="ignore"):
                fit = least_squares(lambda x: residuals(x[None])[0], start, jac="cs", ftol=1e-12,
                                    xtol=1e-14, gtol=1e-14, max_nfev=2000)
                expected = MINIMA.get(name, 0)
                self.assertAlmostEqual(2 * fit.cost, expected, delta=1e-5 * expected + 1e-15)

    def test_minimal_surface_is_scherks(self):
        nodes = np.linspace(-1.2, 1.2, variational.SIDE + 2)[1:-1]
        scherk = np.log(np.cos(nodes)[None, :] / np.cos(nodes)[:, None])
        error = minimiser(variational.minimal_surface()) - scherk.ravel()
        self.assertLess(abs(error).max(), 1e-3)

    def test_bounds_are_active_in_the_large_problems(self):
        for name in ("torsion", "journal_bearing", "minimal_surface_on_plate"):
            problem = variational.PROBLEMS[name]()
            x = minimiser(problem)
            active = np.mean((x == problem.lower) | (x == problem.upper))
            self.assertTrue(0.01 < active < 0.9, (name, active))

    def test_perturbed_starts_repeat_and_stay_inside(self):
        problem = variational.torsion()
        first, again, other = (problem.perturbed("torsion", seed).start for seed in (1, 1, 2))
        np.testing.assert_array_equal(first, again)
        self.assertFalse(np.array_equal(first, other))
        self.assertTrue((first <= problem.upper).all() and (first >= 0.9 * problem.start).all())
