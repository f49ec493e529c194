"""A problem with S2MPJ's tables is evaluated on arrays, unless that would change its values."""
import contextlib
import io
import unittest
from pathlib import Path

import numpy as np

from bench.suite.problems import s2mpj
from bench.suite.problems.group_sum import GroupSum

# Group i is 3 (x[i] - 1 + 2 i (x[i] - x[i+1])^2), squared if it is positive, over the scale 4.
MODULE = """
import numpy as np

class {name}:
    def __init__(self, n=3):
        self.pbclass = "C-COUR2-AN-V-0"
        self.x0 = np.arange(n).reshape(-1, 1) / 2
        self.objgrps = np.arange(n - 1)
        self.A = np.eye(n - 1)
        self.H = np.eye(n)
        self.gconst, self.gscale = np.ones((n - 1, 1)), [4.0] * (n - 1)
        self.grftype, self.grpar = ["gRAMP"] * (n - 1), [[3.0]] * (n - 1)
        self.grelt, self.grelw = [[i] for i in range(n - 1)], [[2.0]] * (n - 1)
        self.elftype, self.elpar = ["eGAP"] * (n - 1), [[i] for i in range(n - 1)]
        self.elvar = [[i, i + 1] for i in range(n - 1)]

    def getglobs(self):
        pass

    def fgx(self, x):
        x = x.ravel()
        weights, gaps = 2 * np.arange(x.size - 1), -np.diff(x)
        ramps = np.maximum(x[:-1] - 1 + weights * gaps ** 2, 0)
        gradient = x.copy()
        gradient[:-1] += 1.5 * ramps * (1 + 2 * weights * gaps)
        gradient[1:] -= 3 * ramps * weights * gaps
        return 0.75 * ramps @ ramps + x @ x / 2 + {offset}, gradient

    @staticmethod
    def eGAP(self, nargout, *args):
        import numpy as np
        EV_, iel_ = args
        U_ = np.zeros((1, 2))
        U_[0, 0], U_[0, 1] = 1, -1
        IV_ = np.zeros(1)
        IV_[0] = to_scalar(U_[0:1, :].dot(EV_))
        f_ = self.elpar[iel_][0] * (EV_[0, 0] - EV_[1, 0]) ** 2
        if nargout > 1:
            g_ = np.zeros(len(IV_))
            g_[0] = 2 * self.elpar[iel_][0] * IV_[0]
            g_ = U_.T.dot(g_)
        if nargout == 1:
            return f_
        elif nargout == 2:
            return f_, g_

    @staticmethod
    def gRAMP(self, nargout, *args):
        GVAR_, igr_ = args
        if GVAR_ > 0:
            RAMP = GVAR_
        if GVAR_ <= 0:
            RAMP = 0.0
        return self.grpar[igr_][0] * RAMP ** 2, 2 * self.grpar[igr_][0] * RAMP
"""


def load(name, offset=0, large=False):
    Path("tables").mkdir(exist_ok=True)
    Path("tables", f"{name}.py").write_text(MODULE.format(name=name, offset=offset))
    with contextlib.redirect_stderr(io.StringIO()) as notes:
        return s2mpj.catalogue(Path("tables"), large)[name](), notes.getvalue()


class GroupSumTest(unittest.TestCase):
    def test_both_branches_by_hand(self):
        problem, notes = load("CHAIN")
        self.assertIsInstance(problem.evaluate, GroupSum, notes)
        value, gradient = problem.evaluate(np.array([0.0, 2, 1]))
        self.assertAlmostEqual(value, 0.75 * 3 ** 2 + 2.5)
        np.testing.assert_allclose(gradient, [0, 2 + 4.5 * 5, 1 - 18])

    def test_a_problem_that_departs_from_its_tables_keeps_its_own_code(self):
        problem, notes = load("ODD", offset=1e-6)
        self.assertIn("ODD runs its own slow code", notes)
        self.assertEqual(problem.evaluate(np.zeros(3))[0], 1e-6)

    def test_large_takes_the_listed_problems_at_their_sizes(self):
        load("UNLISTED")
        self.assertEqual(load("TRIDIA", large=True)[0].start.size, 5000)
        self.assertEqual(list(s2mpj.catalogue(Path("tables"), large=True)), ["TRIDIA"])
