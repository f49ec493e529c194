"""The suite's rule, its figures against sums done by hand, and a folder of S2MPJ's kind."""
import math
import os
import subprocess
import sys
import unittest
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from bench.suite import report
from bench.suite.problems.problem import Problem
from bench.suite.referee import MOST_EVALUATIONS, Referee
from bench.suite.trials import Trial

MODULE = """
import numpy as np
from shared_part import CENTRE

class {name}:
    def __init__(self):
        self.pbclass = "{kind}"
        self.x0 = np.zeros((3, 1))
        self.xlower = np.full((3, 1), -1e21)
        self.xupper = np.full((3, 1), {upper})

    def fgx(self, x):
        return np.cosh(x - CENTRE).sum(), {gradient}
"""


def write_problem(folder, name, kind="C-COUR2-AN-3-0", upper="np.inf",
                  gradient="np.sinh(x - CENTRE)"):
    problems = Path(folder, "python_problems")
    problems.mkdir(parents=True, exist_ok=True)
    Path(folder, "shared_part.py").write_text("CENTRE = [[1], [2], [-1]]\n")
    (problems / f"{name}.py").write_text(
        MODULE.format(name=name, kind=kind, upper=upper, gradient=gradient))


def run_suite(words):
    return subprocess.run([sys.executable, "-m", "bench.suite", "--build", os.environ["BUILD_DIR"],
                           *words.split()], capture_output=True, text=True, check=False)


def bowl(start, **bounds):
    return Problem.of(lambda x: (x @ x / 2, x), start, **bounds)


class RefereeTest(unittest.TestCase):
    def test_tolerance_follows_the_first_gradient(self):
        for first, tolerance in [(1e-2, 1e-8), (10, 1e-6), (1e5, 1e-4)]:
            self.assertAlmostEqual(Referee(bowl([first])).tolerance / tolerance, 1)

    def test_counts_to_the_first_feasible_solution(self):
        referee = Referee(bowl([3, 3], lower=[1, -np.inf]))
        for x, solved in [([0, 0], False), ([1, 1e-5], False), ([1, 1e-7], True), ([2, 2], True)]:
            referee.evaluate(np.array(x, float))
            self.assertEqual(referee.solved, solved, x)
        self.assertEqual(referee.evaluations, 3)

    def test_a_solution_after_the_limit_does_not_count(self):
        referee = Referee(bowl([1]))
        referee.evaluations = MOST_EVALUATIONS
        referee.evaluate(np.zeros(1))
        self.assertFalse(referee.solved)

    def test_an_overflow_is_no_solution(self):
        referee = Referee(Problem.of(lambda x: (math.exp(x[0]), 0 * x), [0]))
        self.assertTrue(math.isnan(referee.evaluate(np.array([1e3]))[0]))
        self.assertFalse(referee.solved)


class ReportTest(unittest.TestCase):
    def test_ratios(self):
        trials = [Trial("p", 0, 2, False, counts) for counts in (
            {"a": 10, "b": 20}, {"a": 80, "b": 10}, {"a": 7}, {})]
        self.assertAlmostEqual(report.mean_ratio(trials, "a", "b"), 2)
        self.assertEqual(report.ratios_to_best(trials, "a"), [1, 1, 8])
        self.assertEqual(report.ratios_to_best(trials, "b"), [1, 2])

    def test_losses_are_against_the_best_peer(self):
        trials = [Trial(name, 0, 2, False, counts) for name, counts in {
            "won": {"a2gd": 10, "bqnls": 10}, "lost": {"a2gd": 10, "bqnls": 30, "L-BFGS-B": 4},
            "missed": {"bqnls": 7}, "alone": {"a2gd": 5}, "hard": {}}.items()]
        self.assertRegex(report.losses(trials, ["a2gd", "bqnls", "L-BFGS-B"]),
                         "Of the 2 .* fewer evaluations on 1, and under half on 1. .*: missed.")


class FolderTest(unittest.TestCase):
    def test_runs_the_unconstrained_and_bounded_problems(self):
        write_problem("good", "LOOSE")
        write_problem("good", "MET", kind="C-COBR2-AN-3-0", upper=1.5)
        write_problem("good", "CONSTRAINED", kind="C-COLR2-AN-3-1")
        write_problem("good", "SLOW")
        done = run_suite("--s2mpj good --skip S* --starts 0 1 --output out")
        self.assertEqual(done.returncode, 0, done.stderr)
        for subset, count in [("all", 4), ("bounded", 2), ("A–L", 2), ("M–Z", 2)]:
            self.assertRegex(done.stdout, rf"\| {subset} \({count}\) +\| a2gd +\| {count} ")
        # Every solver has a count, and none a failure.
        self.assertRegex(Path("out/problems.md").read_text(encoding="utf-8"),
                         r"\| MET +\| 1 +\| 3 +\| yes +(\| \d+ +){5}\|")
        words = "".join(ElementTree.parse("out/profile.svg").getroot().itertext())
        self.assertIn("a2gd, memory 0", words)

    def test_bad_input_names_its_cause(self):
        write_problem("bad", "FAULTY", gradient="undefined if x.any() else x + 1")
        for words, cause in [("--s2mpj bad --output out", "FAULTY: NameError"),
                             ("--s2mpj .", "has no unconstrained or bounded problem"),
                             ("--only rosenbrok", "no problem matches rosenbrok")]:
            done = run_suite(words)
            self.assertEqual(done.returncode, 1)
            self.assertIn(cause, done.stderr)
