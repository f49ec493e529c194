"""a2gd.minimize() in the place of L-BFGS-B, and in a process that has other things to do."""
import concurrent.futures
import contextlib
import io
import os
import pickle
import subprocess
import sys
import time
import unittest
import warnings
from pathlib import Path

import numpy as np
import scipy.optimize
import scipy.sparse
import scipy.sparse.linalg
from numpy.testing import assert_allclose
from scipy.optimize import rosen, rosen_der

import a2gd

START = [-1.2, 1.0]
SOLVE = "a2gd.minimize(lambda x: x @ x, [1., 2.])\n"
STATE = """
import a2gd, os, subprocess
def state():
    handlers = [line for line in open("/proc/self/status") if line[:6] in ("SigCgt", "SigIgn")]
    masks = [int(line.split()[1], 16) % 2**31 for line in handlers]  # threads take the higher ones
    return masks, sorted(subprocess.check_output(["env", "-0"]).split(b"\\0"))
"""
CHILD = "subprocess.run([os.environ['MPIEXEC'], '-n', '1', 'echo', 'hello'])\n"


def printed_by(code):
    tuning = ("OMPI_MCA_ess", "OMPI_MCA_pml")
    environment = {name: value for name, value in os.environ.items() if not name.startswith(tuning)}
    return subprocess.run([sys.executable, "-c", STATE + code], env=environment, timeout=60,
                          check=True, stdout=subprocess.PIPE, text=True).stdout.strip()


@unittest.skipUnless(os.path.exists("/proc/self/status"), "needs Linux")
class Process(unittest.TestCase):
    def test_handlers_and_environment_stay(self):
        code = f"before = state()\n{SOLVE}print(state() == before, flush=True)\n{CHILD}"
        self.assertEqual(printed_by(code), "True\nhello")

    def test_a_child_runs_mpi_after_the_program_has_started_petsc(self):
        self.assertEqual(printed_by(f"from petsc4py import PETSc\n{SOLVE}{CHILD}"), "hello")


class Habits(unittest.TestCase):
    def setUp(self):
        warnings.simplefilter("error")

    def test_threads(self):
        def solve(centre):
            return a2gd.minimize(lambda x: time.sleep(1e-5) or rosen(x - centre), [0, 0]).x

        with concurrent.futures.ThreadPoolExecutor(4) as pool:
            for centre, x in enumerate(pool.map(solve, [0, 1] * 4)):
                assert_allclose(x, centre % 2 + 1, atol=1e-4)

    def test_options_in_a_direct_call(self):
        result = a2gd.minimize(rosen, START, jac=rosen_der, options={"term": a2gd.L1(1000.0)})
        self.assertFalse(result.x.any())
        result = a2gd.minimize(rosen, START, jac=rosen_der, variant=a2gd.Variant.PAPER,
                               options={"maxiter": 5})
        self.assertEqual((result.nit, result.statistics.memory), (5, 0))

    def test_options_of_lbfgsb(self):
        options = dict(maxcor=7, maxls=50, eps=1e-8, iprint=99, disp=-1, finite_diff_rel_step=None)
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            result = scipy.optimize.minimize(rosen, START, jac=rosen_der, method=a2gd.minimize,
                                             options=options)
        self.assertEqual((printed.getvalue(), result.statistics.memory), ("", 7))
        self.assertTrue(a2gd.minimize(rosen, START, jac=rosen_der, maxcor=100).success)

    def test_ftol_has_the_meaning_of_lbfgsb(self):
        for offset in 0, 100:
            values = []
            result = a2gd.minimize(
                lambda x: (offset + (x @ x)**2, 4 * x * (x @ x)), START, jac=True, ftol=1e-3,
                callback=lambda intermediate_result: values.append(intermediate_result.fun))
            self.assertTrue(result.success and "ftol" in result.message)
            self.assertTrue(1e-5 < (values[-3] - values[-2]) / max(offset, 1) <= 1.01e-3)

    def test_steps_of_differences(self):
        for options, step in (dict(eps=0.25), 0.25), (dict(finite_diff_rel_step=0.125), 0.5):
            points = []
            a2gd.minimize(lambda x: points.append(x[0]) or np.cosh(x[0]), [4.0], maxiter=0,
                          **options)
            self.assertEqual(sorted(points), [4 - step, 4, 4 + step])

    def test_maxfun_counts_calls(self):
        for jac in None, "2-point":
            result = a2gd.minimize(rosen, np.zeros(20), jac=jac, maxfun=300)
            self.assertTrue(result.status == 1 and 250 < result.nfev <= 300)

    def test_differences_suit_the_precision(self):
        def single(x):
            return ((x.astype(np.float32) - 3)**2).sum() + np.float32(1000)

        for fun in single, lambda x: float(single(x)):
            assert_allclose(a2gd.minimize(fun, np.zeros(3)).x, 3, atol=0.05)
        assert_allclose(a2gd.minimize(rosen, [0, 0]).x, 1, atol=1e-6)

    def test_inverse_hessian(self):
        hessian = np.array([[3.0, 1], [1, 2]])
        result = a2gd.minimize(lambda x: (x @ hessian @ x / 2 - x[0], hessian @ x - [1, 0]), START,
                               jac=True)
        inverse = pickle.loads(pickle.dumps(result)).hess_inv
        assert_allclose(inverse.todense(), np.linalg.inv(hessian), atol=0.03)
        assert_allclose(a2gd.minimize(rosen, START, maxiter=0).hess_inv @ np.ones(2), 1)

    def test_preconditioner(self):
        scales = np.geomspace(1, 1e8, 3000)
        operator = scipy.sparse.linalg.aslinearoperator(scipy.sparse.diags(1 / scales))
        for inverse in operator, lambda r: r / scales:
            result = a2gd.minimize(lambda x: (scales @ x**2 / 2, scales * x), np.ones(3000),
                                   jac=True, preconditioner=inverse)
            self.assertTrue(result.success and result.nfev <= 8, result.nfev)
        matrix = scipy.sparse.diags([-1, 2, -1], [-1, 0, 1], (500, 500), "csc")
        load = matrix @ np.ones(500)
        for bounds in None, scipy.optimize.Bounds(-5, 5):
            result = a2gd.minimize(lambda x: (x @ (matrix @ x / 2 - load), matrix @ x - load),
                                   np.zeros(500), jac=True, bounds=bounds, tol=1e-10,
                                   preconditioner=scipy.sparse.linalg.factorized(matrix))
            assert_allclose(result.x, 1, atol=1e-6)
            self.assertLessEqual(result.nfev, 8)

    def test_one_scale_for_all_keeps_the_least_norm(self):
        random = np.random.default_rng(0)
        matrix = random.normal(size=(5, 20)) * np.geomspace(0.03, 1, 20)
        data = random.normal(size=5)

        def misfit(x):
            return np.cosh(matrix @ x - data).sum(), matrix.T @ np.sinh(matrix @ x - data)

        result = a2gd.minimize(misfit, np.zeros(20), jac=True, preconditioner=lambda r: r)
        assert_allclose(result.x, np.linalg.pinv(matrix) @ data, atol=1e-8)

    def test_an_exception_in_the_preconditioner_comes_out(self):
        calls = iter(range(6))
        said = io.StringIO()
        with self.assertRaises(ZeroDivisionError), contextlib.redirect_stderr(said):
            a2gd.minimize(rosen, START, preconditioner=lambda r: r * (1 / (5 - next(calls)) > 0))
        self.assertEqual(said.getvalue(), "")

    def test_errors_have_the_names_of_python(self):
        for message, arguments in [
            ("memory", dict(memory=-4)),
            ("variant", dict(variant="best")),
            ("tol and gtol", dict(tol=-5)),
            ("penalty", dict(term=a2gd.L1(-1))),
            ("give metric or hess", dict(pc_type="icc")),
            ("not positive definite", dict(preconditioner=lambda r: -r)),
            ("preconditioner must be", dict(preconditioner=np.eye(3))),
            ("cannot be combined", dict(metric=np.eye(2), term=a2gd.Sum(1))),
        ]:
            with self.subTest(message):
                with self.assertRaisesRegex(ValueError, message) as caught:
                    a2gd.minimize(rosen, START, jac=rosen_der, **arguments)
                self.assertNotRegex(str(caught.exception), r"tao_|Tao|\n|\.c")
        from petsc4py import PETSc
        self.assertRaises(PETSc.Error, a2gd.minimize, rosen, START, memory=-4)
        wrong = a2gd.minimize(rosen, START, jac=lambda x: -rosen_der(x))
        self.assertIn("check_grad", wrong.message)

    def test_monitors_print_through_python(self):
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            result = a2gd.minimize(rosen, START, jac=rosen_der, monitor=True, tao_monitor=True)
        for mark in "A2GD, f", "Function value":
            self.assertEqual(printed.getvalue().count(mark), result.nit + 1)
        printed.close()
        with contextlib.redirect_stdout(printed), self.assertRaisesRegex(ValueError, "closed file"):
            a2gd.minimize(rosen, START, jac=rosen_der, monitor=True)

    def test_calls_share_a_checkpoint(self):
        problem = dict(fun=rosen, jac=rosen_der, checkpoint=Path("state"), resume=True)
        first = a2gd.minimize(x0=START, maxiter=9, **problem)
        assert_allclose(a2gd.minimize(x0=[5, 5], maxiter=0, **problem).x, first.x)

    def test_version(self):
        project = Path(os.environ["SOURCE_DIR"], "CMakeLists.txt").read_text()
        self.assertIn(f"project(a2gd VERSION {a2gd.__version__} ", project)


if __name__ == "__main__":
    unittest.main()
