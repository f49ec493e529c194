"""The judge of verdicts at points whose worth is known, and the solvers' own ends."""
import math
import os
import unittest
from pathlib import Path

import numpy as np
from scipy.optimize import minimize, rosen, rosen_der

from bench.suite import solvers, verdict_report, verdicts
from bench.suite.problems.problem import Problem
from bench.suite.scaling import Scaling
from bench.suite.trials import Trial
from bench.suite.verdicts import Verdict
from suite_test import bowl, run_suite, write_problem

BUILD = Path(os.environ["BUILD_DIR"])
VALLEY = Problem.of(lambda x: (rosen(x), rosen_der(x)), [-1.2, 1])


def examine(problem, point, offset=0):
    return verdicts.examine(BUILD, problem, np.array(point, float), offset)


class ExamineTest(unittest.TestCase):
    def test_the_gap_is_the_share_of_the_fall_that_is_left(self):
        for x, expected in [(1, False), (2e-3, False), (5e-4, True)]:
            right, gap = examine(bowl([1]), [x])
            self.assertEqual(right, expected, x)
            self.assertAlmostEqual(gap / x**2, 1, places=4)

    def test_a_gain_that_the_offset_hides_is_forgiven(self):
        self.assertFalse(examine(bowl([1]), [1e-2], offset=-1e7)[0])
        self.assertTrue(examine(bowl([1]), [1e-2], offset=-1e10)[0])

    def test_a_local_minimum_is_right_beside_a_deeper_one(self):
        def wells(x):  # at 0, and where a first step of length 1 from there would land
            deep = 5 * np.exp(-50 * (x + 1) ** 2)
            return (x**2 / 2 - deep).sum(), x + 100 * (x + 1) * deep

        self.assertTrue(examine(Problem.of(wells, [1]), [1e-4])[0])
        self.assertFalse(examine(Problem.of(wells, [1]), [-0.8])[0])

    def test_a_saddle_is_right(self):
        saddle = Problem.of(lambda x: (x[0] ** 2 - x[1] ** 2, 2 * x * [1, -1]), [1, 0])
        self.assertEqual(examine(saddle, [0, 1e-8]), (True, 0))

    def test_bounds_and_values_that_are_not_finite(self):
        problem = bowl([3], lower=1)
        self.assertTrue(examine(problem, [np.nextafter(1, 0)])[0])
        self.assertAlmostEqual(examine(problem, [2])[1], 3 / 8)
        for x in (0.9, math.nan, math.inf):
            self.assertEqual(examine(problem, [x]), (False, math.inf))
        overflowing = Problem.of(lambda x: (math.exp(x[0]), 0 * x), [0])
        self.assertEqual(examine(overflowing, [1e3]), (False, math.inf))


class HearTest(unittest.TestCase):
    def test_lbfgsb_runs_as_scipy_would(self):
        plain = minimize(VALLEY.evaluate, VALLEY.start, jac=True, method="L-BFGS-B")
        verdict = verdicts.hear(BUILD, solvers.LBFGSB, VALLEY, None)
        self.assertEqual((verdict.outcome, verdict.evaluations, verdict.reason),
                         ("success", plain.nfev, plain.message))

    def test_tao_returns_its_point(self):
        claim = solvers.run_alone(BUILD, "bqnls", VALLEY)
        self.assertTrue(claim.success, claim.reason)
        np.testing.assert_allclose(claim.point, 1, atol=1e-6)

    def test_an_absolute_tolerance_passes_a_tiny_objective_at_once(self):
        for solver in solvers.PEERS:
            verdict = verdicts.hear(BUILD, solver, VALLEY, Scaling(1e-12, 0, np.full(2, 10)))
            self.assertEqual((verdict.outcome, verdict.evaluations, verdict.gap),
                             ("false success", 1, 1), solver)

    def test_a_wrong_gradient_is_a_reported_failure(self):
        uphill = Problem.of(lambda x: (x @ x, -x), [1, 2])
        self.assertFalse(solvers.run_alone(BUILD, "bqnls", uphill).success)


class VerdictReportTest(unittest.TestCase):
    def test_figures(self):
        trials = [Trial("p", 0, 2, False, verdicts={"a": Verdict(success, "", count, right, 0)})
                  for success, right, count in [(True, True, 2), (True, True, 8), (True, False, 1),
                                                (False, True, 64), (False, True, 32),
                                                (False, False, 8)]]
        self.assertEqual(verdict_report.figures(trials, "a"), [3, 1, 3, 2, "8.0", "4.0"])

    def test_lists_each_outcome(self):
        write_problem("heard", "LOOSE")
        done = run_suite("--s2mpj heard --verdicts --rescale --solvers bqnls --output v")
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertRegex(done.stdout, r"(?s)Unscaled:.*all \(1\) +\| bqnls +\| 1 +\| 0 .*Rescaled:")
        self.assertRegex(Path("v/problems.md").read_text(encoding="utf-8"),
                         r"\| unscaled +\| bqnls +\| success +\| \d+ +\| \S+ +\| CONVERGED_G")

    def test_an_error_in_the_problem_ends_the_run(self):
        write_problem("broken", "FAULTY", gradient="undefined if x.any() else x + 1")
        done = run_suite("--s2mpj broken --verdicts --output v")
        self.assertEqual(done.returncode, 1)
        self.assertIn("FAULTY: NameError", done.stderr)
