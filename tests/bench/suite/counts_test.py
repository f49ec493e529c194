"""Guards the default's counts on the classic problems, against the peers in the same run."""
import os
import unittest
from pathlib import Path

from bench.common.entrants import DEFAULT
from bench.suite import report
from bench.suite.problems import classic
from bench.suite.trials import Plan

PEERS = ["bqnls, 10 pairs", "L-BFGS-B"]
# Rounding alone, as on another processor, moves a mean by a few percent.
MOST_RATIO = {"all": 0.85, "bounded": 0.95, "n ≤ 10": 0.95}
MOST_RATIO_ON_ONE = 5


class CountsTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        plan = Plan(Path(os.environ["BUILD_DIR"]), [DEFAULT, *PEERS], seeds=[0])
        cls.trials = [trial for done in plan.run(classic.catalogue(), jobs=1) for trial in done]

    def test_takes_fewer_evaluations_than_either_peer(self):
        for name, trials in report.subsets(self.trials, halves=False).items():
            for peer in PEERS:
                with self.subTest(problems=name, peer=peer):
                    self.assertLess(report.mean_ratio(trials, DEFAULT, peer), MOST_RATIO[name])

    def test_is_never_far_behind_both_peers(self):
        for trial in self.trials:
            if all(peer in trial.evaluations for peer in PEERS):
                with self.subTest(trial.problem):
                    self.assertIn(DEFAULT, trial.evaluations, trial.failures)
                    self.assertLess(trial.evaluations[DEFAULT] / MOST_RATIO_ON_ONE,
                                    max(trial.evaluations[peer] for peer in PEERS))
