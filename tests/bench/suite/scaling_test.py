"""Rescaled problems against differences and closed forms, and their table against sums by hand."""
import os
import unittest
from pathlib import Path

import numpy as np

from bench.suite import report, rescaled_report, solvers
from bench.suite.problems.problem import Problem
from bench.suite.referee import Referee
from bench.suite.scaling import Scaling
from bench.suite.trials import Trial
from suite_test import bowl, run_suite, write_problem


class ScalingTest(unittest.TestCase):
    def test_draws_repeat_and_cover_their_ranges(self):
        problem = bowl(np.full(50, 2))  # f = 100
        draws = [Scaling.drawn(problem, name, seed) for name in "ABCDEFGH" for seed in range(8)]
        np.testing.assert_array_equal(draws[1].units, Scaling.drawn(problem, "A", 1).units)
        self.assertEqual(len({draw.offset for draw in draws}), len(draws))
        self.assertEqual({(draw.factor, np.sign(draw.offset)) for draw in draws},
                         {(1e12, 1), (1e12, -1), (1e-12, 1), (1e-12, -1)})
        offsets = np.log10([abs(draw.offset) / draw.factor / 100 for draw in draws])
        units = np.log10([draw.units for draw in draws])
        self.assertTrue(0 <= offsets.min() < 0.5 and 2.5 < offsets.max() <= 3)
        self.assertTrue(-6 <= units.min() < -5.9 and 5.9 < units.max() <= 6)

    def test_value_and_gradient(self):
        posed = Scaling(1e12, -3e12, np.array([1e-6, 1e3])).pose(bowl([1, 2]))
        np.testing.assert_array_equal(posed.start, [1e-6, 2e3])
        x = np.array([3e-6, 4e3])
        value, gradient = posed.evaluate(x)
        self.assertAlmostEqual(value / 1e12, 12.5 - 3)
        for step in np.diag(1e-4 * x):
            change = (posed.evaluate(x + step)[0] - posed.evaluate(x - step)[0]) / 2
            self.assertAlmostEqual(change / (gradient @ step), 1)

    def test_bounds_map_back_exactly_and_points_inside_stay_inside(self):
        lower, start, upper = np.sort(np.random.default_rng(0).standard_normal((3, 10000)), axis=0)
        problem = bowl(start, lower=lower, upper=upper)
        scaling = Scaling.drawn(problem, "box", 0)
        posed, restore = scaling.pose(problem), scaling.way_back(problem)
        self.assertTrue((posed.lower / scaling.units != lower).any())
        for scaled, original in [(posed.lower, lower), (posed.upper, upper), (posed.start, start)]:
            np.testing.assert_array_equal(restore(scaled), original)
        self.assertTrue((restore(np.nextafter(posed.lower, np.inf)) >= lower).all())
        self.assertTrue((restore(np.nextafter(posed.upper, -np.inf)) <= upper).all())

    def test_a_large_bound_stays_a_bound(self):
        problem = bowl(np.ones(100), lower=-1e18)
        posed = Scaling.drawn(problem, "wide", 0).pose(problem)
        self.assertTrue((posed.lower > -1e20).all() and np.isinf(posed.upper).all())

    def test_the_referee_judges_in_the_original_units(self):
        seen = []

        def evaluate(x):
            seen.append(x)
            return np.cosh(x).sum(), np.sinh(x)

        for solver in solvers.PEERS:
            referee = Referee(Problem.of(evaluate, [3, 2], lower=[0.7, -np.inf]))
            solvers.run(Path(os.environ["BUILD_DIR"]), solver, referee,
                        Scaling(1e-3, 0, np.array([0.3, 0.07])))
            self.assertTrue(referee.solved, solver)
            self.assertEqual(seen[-1][0], 0.7)
            self.assertLess(abs(seen[-1][1]), 1e-6)


class RescaledReportTest(unittest.TestCase):
    def test_figures(self):
        def trial(unscaled, rescaled, zero=False):
            return Trial("p", 0, 2, False, unscaled, zero_in_start=zero,
                         rescaled=Trial("p", 0, 2, False, rescaled))

        trials = [trial({"a": 10}, {"a": 80}), trial({"a": 10}, {"a": 5}), trial({"a": 7}, {}),
                  trial({"a": 7}, {}), trial({}, {"a": 3}, zero=True)]
        self.assertEqual(rescaled_report.figures(trials, "a"), [4, 3, "50.0%", "2.00"])
        self.assertEqual(rescaled_report.figures(trials, "b"), [0, 0, "", ""])
        groups = report.subsets(trials, halves=False)
        self.assertEqual(groups["no zero in start"], trials[:4])
        self.assertEqual(groups["a zero in start"], trials[4:])

    def test_runs_the_chosen_solvers_both_ways(self):
        write_problem("units", "LOOSE")
        done = run_suite("--s2mpj units --starts 0 1 --rescale --solvers lbfgsb bqnls10 --output u")
        self.assertEqual(done.returncode, 0, done.stderr)
        for subset in ("no zero in start", "a zero in start"):
            self.assertRegex(done.stdout, rf"\| {subset} \(1\) +\| bqnls, 10 pairs +\| 1 ")
        self.assertNotIn("a2gd", done.stdout)
        details = Path("u/problems.md").read_text(encoding="utf-8")
        self.assertEqual((details.count("unscaled"), details.count("a = 1e")), (2, 2))
