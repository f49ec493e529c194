"""a2gd.minimize(), alone and as SciPy's method, with what SciPy's users pass."""
import contextlib
import io
import resource
import signal
import unittest
import warnings
from pathlib import Path

import numpy as np
import scipy.optimize
import scipy.sparse
from numpy.testing import assert_allclose
from scipy.optimize import Bounds, OptimizeResult, rosen, rosen_der, rosen_hess

import a2gd

START = [-1, 2, 0]
CENTRE = np.array([3.0, -4.0, 0.5, 0.0, 2.0, 1.0])


def through_scipy(fun=rosen, x0=START, **arguments):
    return scipy.optimize.minimize(fun, x0, method=a2gd.minimize, **arguments)


def distance(x, centre=CENTRE):
    return ((x - centre) ** 2).sum() / 2, x - centre


class Strict(unittest.TestCase):
    def setUp(self):
        warnings.simplefilter("error")

    def expect(self, result, x, tolerance=1e-6):
        self.assertIsInstance(result, OptimizeResult)
        self.assertTrue(result.success, result.message)
        assert_allclose(result.x, x, atol=tolerance, rtol=0)


class AsMethod(Strict):
    def test_kinds_of_gradient(self):
        self.expect(through_scipy(jac=rosen_der), 1)
        self.expect(through_scipy(lambda x: (rosen(x), list(rosen_der(x))), jac=True), 1)
        self.expect(through_scipy(), 1, 1e-4)
        self.expect(a2gd.minimize(rosen, START, jac="cs", tol=1e-9), 1)
        self.expect(a2gd.minimize(lambda x: distance(x)[0], np.ones(6), jac="2-point"), CENTRE)

    def test_result(self):
        points = []
        result = through_scipy(lambda x: points.append(x) or rosen(x), jac=rosen_der, tol=1e-2)
        self.assertEqual((result.status, result.nfev, result.njev), (0, len(points), len(points)))
        self.assertEqual(result.fun, rosen(result.x))
        assert_allclose(result.jac, rosen_der(result.x))
        self.assertAlmostEqual(result.residual, np.linalg.norm(result.jac))
        self.assertTrue(1e-8 < result.residual <= 1e-2)
        assert_allclose(points[0], START)  # each call gets an array of its own

    def test_args(self):
        self.expect(through_scipy(distance, np.zeros(6), args=(-CENTRE,), jac=True), -CENTRE)
        self.expect(a2gd.minimize(distance, 0, 5.0, jac=True), [5])

    def test_start_is_left_alone(self):
        start = np.zeros(12, np.float32)[::2]
        self.expect(a2gd.minimize(distance, start, jac=True), CENTRE)
        self.assertFalse(start.any())

    def test_memory_is_given_back(self):
        def peak_after(solves):
            for _ in range(solves):
                a2gd.minimize(distance, start, (0,), jac=True, bounds=Bounds(-2, 2), memory=0)
            return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024

        start = np.ones(100_000)
        settled = peak_after(3)
        self.assertLess(peak_after(20) - settled, 10 * start.nbytes)

    def test_bounds(self):
        pairs = [(None, 1), (-2, None), (None, None), (1, 1), (0, np.inf), (4, 5)]
        box = Bounds([-np.inf, -2, -9, 1, 0, 4], [1, 9, 9, 1, 9, 5])

        def inside(x):
            self.assertTrue(x[0] <= 1 and x[1] >= -2 and x[3] == 1 and x[5] >= 4)
            return distance(x)[0]

        for bounds in pairs, box, np.array([box.lb, box.ub]).T, zip(box.lb, box.ub):
            self.expect(through_scipy(inside, np.zeros(6), bounds=bounds), [1, -2, 0.5, 1, 2, 4],
                        1e-5)
        self.expect(through_scipy(distance, [1] * 6, jac=True, bounds=Bounds(0, 2)),
                    CENTRE.clip(0, 2))

    def test_agrees_with_l_bfgs_b(self):
        random = np.random.default_rng(3)
        for _ in range(5):
            problem = dict(fun=rosen, x0=random.uniform(0, 1, 5), jac=rosen_der,
                           bounds=[(0, top) for top in random.uniform(0.5, 1.5, 5)])
            peer = scipy.optimize.minimize(**problem, method="L-BFGS-B", tol=1e-14)
            self.expect(through_scipy(**problem), peer.x, 1e-5)

    def test_limits(self):
        result = through_scipy(jac=rosen_der, options={"maxiter": 3.0})
        self.assertEqual((result.success, result.status, result.nit), (False, 1, 3))
        self.assertEqual(through_scipy(jac=rosen_der, options={"maxfun": 7}).nfev, 7)
        self.expect(through_scipy(jac=rosen_der, options={"maxiter": np.inf, "gtol": 1e-9}), 1)

    def test_callbacks(self):
        points = []
        result = through_scipy(jac=rosen_der, callback=points.append)
        self.assertEqual(len(points), result.nit)
        assert_allclose(points[-1], result.x)

        def stop_at_third(intermediate_result):
            points.append(intermediate_result.x)
            self.assertEqual(intermediate_result.fun, rosen(intermediate_result.x))
            if intermediate_result.nit == 3:
                raise StopIteration

        result = through_scipy(jac=rosen_der, callback=stop_at_third)
        self.assertEqual((result.success, result.status, result.nit), (False, 99, 3))
        assert_allclose(result.x, points[-1])

    def test_options(self):
        plain = through_scipy(jac=rosen_der, options={"memory": 0, "tao_max_it": 20})
        self.assertEqual((plain.statistics.memory_steps, plain.nit), (0, 20))
        self.assertEqual(through_scipy(jac=rosen_der, options={"memory": 3}).statistics.memory, 3)
        with self.assertWarnsRegex(scipy.optimize.OptimizeWarning, "options: fttol$"):
            through_scipy(jac=rosen_der, options={"fttol": 1e-9, "reject": True, "monitor": False})
        self.assertFalse(Path("false").exists())
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            through_scipy(jac=rosen_der, options={"disp": True})
        self.assertIn("terminated successfully", printed.getvalue())

    def test_a_slow_solve_finds_a_metric(self):
        matrix = scipy.sparse.diags([-1, 2, -1], [-1, 0, 1], (600, 600))
        load = matrix @ np.ones(600)

        def solve(**arguments):
            result = a2gd.minimize(lambda x: (x @ (matrix @ x / 2 - load), matrix @ x - load),
                                   np.zeros(600), jac=True, tol=1e-11, **arguments)
            self.expect(result, 1)
            return result.found_metric.origin.name, result.nfev < 40

        self.assertEqual(solve(), ("PROBES", True))
        self.assertEqual(solve(hess_sparsity=scipy.sparse.triu(matrix) != 0), ("PATTERN", True))
        self.assertEqual(solve(hess=lambda x: matrix), ("HESSIAN", True))
        self.assertEqual(solve(metric_source="none"), ("NONE", False))
        with self.assertWarnsRegex(RuntimeWarning, "without hess"):
            self.assertEqual(solve(hess=lambda x: 1 / 0), ("PROBES", True))
        with self.assertRaisesRegex(ValueError, "hess_sparsity"):
            solve(hess_sparsity=np.eye(3))

    def test_hessian_and_metric(self):
        self.expect(through_scipy(jac=rosen_der, hess=rosen_hess), 1)
        with self.assertWarnsRegex(RuntimeWarning, "hessp"):
            self.expect(through_scipy(jac=rosen_der, hessp=lambda x, v: rosen_hess(x) @ v), 1)
        matrix = scipy.sparse.diags([-1, 2, -1], [-1, 0, 1], (200, 200))
        load = matrix @ np.ones(200)
        problem = dict(fun=lambda x: (x @ (matrix @ x / 2 - load), matrix @ x - load),
                       x0=np.zeros(200), jac=True, tol=1e-10)
        for result in (through_scipy(**problem, options={"metric": matrix}),
                       through_scipy(**problem, options={"metric": matrix.toarray()}),
                       through_scipy(**problem, hess=lambda x: matrix, options={"pc_type": "icc"})):
            self.expect(result, 1)
            self.assertLess(result.nfev, 10)
        scales = np.logspace(0, 6, 6)
        result = a2gd.minimize(lambda x: (scales @ x**2 / 2, scales * x), CENTRE, jac=True,
                               metric=scales)
        self.expect(result, 0)
        self.assertLess(result.nfev, 10)


class Failures(Strict):
    def test_refusals(self):
        equality = {"type": "eq", "fun": sum}
        for message, arguments in [
            ("no constraints", dict(constraints=equality)),
            ("no constraints", dict(constraints=[equality])),
            ("no constraints", dict(constraints=scipy.optimize.LinearConstraint([1, 1, 1], 0, 1))),
            ("bounds has 2 entries, but x0 has 3", dict(bounds=[(0, 1)] * 2)),
            ("pairs", dict(bounds=(0, 1))),
            (r"no value of x\[1\]", dict(bounds=[(0, 1), (2, 1), (0, 1)])),
            ("the gradient has 2 entries", dict(jac=lambda x: x[:2])),
            ("one number", dict(fun=lambda x: x)),
            ("returned None", dict(fun=lambda x: None)),
            ("the value and the gradient", dict(jac=True)),
            ("jac must be", dict(jac="exact")),
            ("must be real", dict(x0=[1j, 0])),
            ("term must be", dict(term=abs)),
            ("the result of prox has 1 entries", dict(term=a2gd.Prox(lambda w, step: 0))),
        ]:
            with self.subTest(message), self.assertRaisesRegex((ValueError, TypeError), message):
                a2gd.minimize(**{"fun": rosen, "x0": START, **arguments})

    def test_diagnoses(self):
        wrong = through_scipy(jac=lambda x: -rosen_der(x))
        self.assertEqual((wrong.success, wrong.status), (False, 2))
        self.assertIn("gradient", wrong.message)
        self.assertNotIn("check the gradient", through_scipy(tol=1e-14).message)
        self.assertEqual(through_scipy(lambda x: np.nan).status, 3)

    def test_steps_back_into_the_domain(self):
        self.expect(through_scipy(lambda x: x[0] - np.log(x[0]) if x[0] > 0 else np.inf, [30],
                                  jac=lambda x: 1 - 1 / x), 1)

    def test_exceptions_and_control_c(self):
        self.addCleanup(signal.signal, signal.SIGINT,
                        signal.signal(signal.SIGINT, signal.default_int_handler))
        for kind, action in [(ZeroDivisionError, lambda *_: 1 / 0),
                             (KeyboardInterrupt, lambda *_: signal.raise_signal(signal.SIGINT))]:
            for arguments in (dict(fun=action), dict(jac=action), dict(callback=action),
                              dict(options={"term": a2gd.Prox(action)})):
                self.assertRaises(kind, through_scipy, **arguments)
        self.expect(through_scipy(jac=rosen_der), 1)


class Terms(Strict):
    def prox(self, term, centre=CENTRE, **arguments):
        return a2gd.minimize(distance, np.zeros(centre.shape), (centre,), jac=True, term=term,
                             **arguments)

    def test_closed_forms(self):
        for term, x in [
            (a2gd.L1(1, [1, 1, 1, 1, 3, 0]), [2, -3, 0, 0, 0, 1]),
            (a2gd.ElasticNet(1, 1), [1, -1.5, 0, 0, 0.5, 0]),
            (a2gd.L12(3.5), [0, -4, 0, 0, 0, 0]),
            (a2gd.GroupLasso(1, 2, [1, 1, 0]), [2.4, -3.2, 0, 0, 2, 1]),
            (a2gd.GroupLasso(1, [1, 1, -1, 0, 0, -1]), [2.4, -3.2, 0.5, 0, 1, 1]),
            (a2gd.Sum(8.5), CENTRE + 1),
            (a2gd.Sum(8.5, at_most=True), CENTRE),
            (a2gd.L1Ball(3), [1, -2, 0, 0, 0, 0]),
            (a2gd.L2Ball(2.75), CENTRE / 2),
            (a2gd.TotalVariation(20), np.full(6, CENTRE.mean())),
            (a2gd.TotalVariation(1, np.eye(2, 6)), [2, -3, *CENTRE[2:]]),
            (a2gd.TotalVariation(1, np.eye(2, 6), [0, 0]), [2.4, -3.2, *CENTRE[2:]]),
            (a2gd.Prox(lambda w, step: w / (1 + step), lambda x: x @ x / 2), CENTRE / 2),
        ]:
            with self.subTest(term):
                self.expect(self.prox(term), x)

    def test_simplex(self):
        self.expect(self.prox(a2gd.Sum(2), bounds=Bounds(0, np.inf)), [1.5, 0, 0, 0, 0.5, 0])

    def test_total_variation_of_an_image(self):
        image = np.random.default_rng(0).random((3, 4))
        result = self.prox(a2gd.TotalVariation(0.1), image)
        down = np.diff(result.x, axis=0, append=result.x[-1:])
        across = np.diff(result.x, axis=1, append=result.x[:, -1:])
        self.assertAlmostEqual(result.fun,
                               distance(result.x, image)[0] + 0.1 * np.hypot(down, across).sum())

    def test_solve_inside_a_prox(self):
        inner = a2gd.Prox(lambda w, step: self.prox(a2gd.L1(step), w, memory=0).x,
                          lambda x: abs(x).sum())
        self.expect(self.prox(inner, memory=0), [2, -3, 0, 0, 1, 0])


if __name__ == "__main__":
    unittest.main()
