"""Every function of the package on a distributed Tao, against results known in closed form."""
import gc
import signal
import tempfile
import traceback
import unittest
import weakref
from pathlib import Path

import numpy as np
from petsc4py import PETSc

import a2gd

SIZE = 6
CURVATURE = np.arange(1.0, SIZE + 1)
CENTRE = np.array([3.0, -4.0, 0.5, 0.0, 2.0, 1.0])


def spread(values):
    vec = PETSc.Vec().createMPI(len(values))
    vec.setArray(np.asarray(values, float)[slice(*vec.owner_range)])
    return vec


def own(values, size=SIZE):
    return values[slice(*PETSc.Vec().createMPI(size).owner_range)]


def matrix(rows):
    mat = PETSc.Mat().createAIJ(rows.shape, nnz=(SIZE, SIZE))
    for i in range(*mat.getOwnershipRange()):
        mat[i, :] = rows[i]
    mat.assemble()
    return mat


def index_set(numbers):
    return PETSc.IS().createGeneral(own(np.array(numbers, PETSc.IntType), len(numbers)))


def soft(values, cut):
    return np.sign(values) * np.maximum(abs(values) - cut, 0)


class Quadratic(unittest.TestCase):
    """h = sum curvature_i (x_i - centre_i)^2 / 2."""

    curvature = CURVATURE

    def setUp(self):
        self.calls = 0
        self.x = spread(np.zeros(SIZE))
        self.tao = PETSc.TAO().create()
        self.addCleanup(self.tao.destroy)
        self.tao.setType("a2gd")
        self.tao.setSolution(self.x)
        self.tao.setObjectiveGradient(self.evaluate, None)
        self.tao.setTolerances(gatol=1e-8, grtol=0, gttol=0)

    def evaluate(self, tao, x, gradient):
        self.calls += 1
        offset = x - spread(CENTRE)
        gradient.pointwiseMult(spread(self.curvature), offset)
        return gradient.dot(offset) / 2

    def expect_minimiser(self, expected):
        self.x.set(0)
        self.tao.solve()
        self.assertGreater(self.tao.reason, 0, a2gd.getDiagnosis(self.tao))
        self.assertLess((self.x - spread(expected)).norm(), 1e-6)

    def raised_by(self, action):
        try:
            action()
        except BaseException as error:  # newer releases of petsc4py wrap it in a PETSc.Error
            return error.__cause__ or error
        self.fail("nothing was raised")


class Settings(Quadratic):
    def view(self):
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "view")
            viewer = PETSc.Viewer().createASCII(str(file))
            self.tao.view(viewer)
            viewer.destroy()
            return file.read_text() if file.exists() else None

    def test_setters_equal_their_options(self):
        a2gd.setVariant(self.tao, "paper")
        a2gd.setInitialLipschitz(self.tao, 7)
        a2gd.setInitialConvexity(self.tao, 0.75)
        a2gd.setConvexityBound(self.tao, 0.25)
        a2gd.setRadius(self.tao, 30)
        a2gd.setMaximumStep(self.tao, 1.5)
        a2gd.setEpsilonSchedule(self.tao, 1e-3, 12)
        a2gd.setWarmup(self.tao, a2gd.WarmupType.ADGD, np.int64(3))
        a2gd.setReject(self.tao, False)
        a2gd.setRestart(self.tao, 7)
        a2gd.setMemory(self.tao, 2)
        a2gd.setMetricRefresh(self.tao, False, 9)
        a2gd.setMetricSource(self.tao, "none")
        a2gd.setHessianPattern(self.tao, None)
        self.expect_minimiser(CENTRE)
        self.assertEqual(a2gd.getFoundMetric(self.tao), (a2gd.MetricOrigin.NONE, 0, 0, 0))
        by_setters = self.view(), a2gd.getStatistics(self.tao)

        self.setUp()
        self.tao.setOptionsPrefix("same_")
        options = PETSc.Options("same_tao_a2gd_")
        for name, value in dict(variant="paper", l0=7, mu0=0.75, mu_min=0.25, radius=30,
                                max_step=1.5, epsilon=1e-3, epsilon_steps=12, warmup_type="adgd",
                                warmup_steps=3, reject=False, restart=7, memory=2,
                                metric_refresh=False, metric_refresh_interval=9).items():
            options[name] = value
        self.tao.setFromOptions()
        self.tao.setOptionsPrefix(None)
        self.expect_minimiser(CENTRE)
        self.assertEqual(a2gd.getStatistics(self.tao), by_setters[1])
        self.assertEqual((self.view() or "").replace("(same_tao_a2gd_)", "(tao_a2gd_)"),
                         by_setters[0] or "")

    def test_results(self):
        self.assertIsNone(a2gd.getMomentumPoint(self.tao))
        a2gd.setVariant(self.tao, a2gd.Variant.PLAIN)
        a2gd.setWarmup(self.tao, "adproxgd", 4)
        self.expect_minimiser(CENTRE)
        statistics = a2gd.getStatistics(self.tao)
        self.assertEqual(statistics.evaluations, self.calls)
        self.assertIs(statistics.warming_up, False)
        self.assertAlmostEqual(statistics.initial_residual, np.linalg.norm(CURVATURE * CENTRE))
        self.assertEqual(a2gd.getStepCounts(self.tao), (4, self.tao.its - 4, 0))
        self.assertLess((a2gd.getMomentumPoint(self.tao) - self.x).norm(), 0.1)
        self.assertEqual(a2gd.getDiagnosis(self.tao), "")

    def test_metric(self):
        a2gd.setMetric(self.tao, matrix(np.diag(CURVATURE)))
        a2gd.getPC(self.tao).setType("jacobi")
        self.expect_minimiser(CENTRE)
        self.assertLess(self.calls, 6)

    def test_other_types(self):
        self.tao.setType("nag")
        a2gd.setCurvatureBounds(self.tao, SIZE, 1)
        self.expect_minimiser(CENTRE)
        self.assertTrue(a2gd.isLibraryType(self.tao))
        self.tao.setType("lmvm")
        a2gd.register()
        self.assertFalse(a2gd.isLibraryType(self.tao))
        self.assertIsNone(a2gd.getPC(self.tao))

    def test_errors(self):
        with self.assertRaisesRegex(PETSc.Error, "mu = 3 exceeds L = 2"):
            a2gd.setCurvatureBounds(self.tao, 2, 3)
        with self.assertRaisesRegex(ValueError, "choose from paper, plain, tuned"):
            a2gd.setVariant(self.tao, "fast")
        with self.assertRaisesRegex(TypeError, "expected a PETSc.Vec, not ndarray"):
            a2gd.setL1(self.tao, 1, np.ones(SIZE))
        with self.assertRaisesRegex(TypeError, "expected a PETSc.TAO"):
            a2gd.setMemory(self.x, 1)
        with self.assertRaisesRegex(ValueError, "has not been created"):
            a2gd.setMemory(PETSc.TAO(), 1)
        self.assertRaises(TypeError, a2gd.setMemory, self.tao, 1.5)
        self.assertRaises(OverflowError, a2gd.setMemory, self.tao, 2**64 + 1)
        self.expect_minimiser(CENTRE)

    def test_local_objective(self):
        def share(tao, x, gradient):
            offset = x.array_r - own(CENTRE)
            gradient.setArray(own(CURVATURE) * offset)
            return gradient.array_r @ offset / 2 + 1

        a2gd.setLocalObjectiveAndGradient(self.tao, share)
        self.expect_minimiser(CENTRE)
        self.assertAlmostEqual(self.tao.getObjectiveValue(), PETSc.COMM_WORLD.size)

    def test_stop_flag_as_signal_handler(self):
        flag = a2gd.StopFlag()
        self.addCleanup(signal.signal, signal.SIGUSR1, signal.signal(signal.SIGUSR1, flag.set))
        a2gd.setStopFlag(self.tao, flag)
        if PETSc.COMM_WORLD.rank == 0:
            signal.raise_signal(signal.SIGUSR1)
        self.tao.solve()
        self.assertEqual(self.tao.reason, self.tao.Reason.DIVERGED_USER)
        self.assertNotEqual(a2gd.getDiagnosis(self.tao), "")
        flag.clear()
        self.expect_minimiser(CENTRE)
        flag.set()
        a2gd.setStopFlag(self.tao, None)
        self.expect_minimiser(CENTRE)

    def test_change_tolerances(self):
        a2gd.setChangeTolerances(self.tao, xrtol=0.1)
        self.assertEqual(a2gd.getChangeTolerances(self.tao), (0, 0.1))
        self.tao.solve()
        self.assertIn("xrtol", a2gd.getDiagnosis(self.tao))

    def test_checkpoint(self):
        file = Path("state é.bin")
        self.expect_minimiser(CENTRE)
        whole = self.calls
        self.setUp()
        a2gd.setCheckpoint(self.tao, file, 60)
        self.assertEqual(a2gd.getCheckpoint(self.tao), (str(file), 60, None))
        self.tao.setMaximumIterations(6)
        self.tao.solve()
        self.setUp()
        a2gd.setResume(self.tao, file)
        self.assertEqual(a2gd.getCheckpoint(self.tao)[::2], (None, str(file)))
        self.expect_minimiser(CENTRE)
        self.assertLess(self.calls, whole)


class PythonProx(Quadratic):
    @staticmethod
    def shrink(tao, w, step, x):
        x.setArray(soft(w.array_r, step))

    def test_prox_and_value(self):
        a2gd.setProx(self.tao, self.shrink, lambda tao, x: x.norm(PETSc.NormType.N1))
        gc.collect()
        expected = soft(CENTRE, 1 / CURVATURE)
        self.expect_minimiser(expected)
        value, residual = a2gd.computeResidual(self.tao, self.x, self.tao.getGradient()[0])
        self.assertAlmostEqual(value, abs(expected).sum(), 5)
        self.assertLess(residual, 1e-7)
        a2gd.setProx(self.tao, None)
        self.expect_minimiser(CENTRE)

    def test_metric_and_tolerance(self):
        def shrink(tao, w, step, x):
            x.setArray(soft(w.array_r, step * a2gd.getProxInverseMetric(tao).array_r))
            tolerances.append(a2gd.getProxTolerance(tao))
            a2gd.setProxError(tao, 0)

        tolerances = []
        a2gd.setProx(self.tao, shrink, lambda tao, x: x.norm(PETSc.NormType.N1))
        a2gd.setProxTakesMetric(self.tao)
        a2gd.setMetric(self.tao, matrix(np.diag(CURVATURE)))
        a2gd.getPC(self.tao).setType("jacobi")
        self.expect_minimiser(soft(CENTRE, 1 / CURVATURE))
        self.assertGreaterEqual(min(tolerances), 0)

    def test_exceptions_keep_their_traceback(self):
        def broken_callback(*_):
            raise LookupError("from the callback")

        for prox, value in (broken_callback, None), (self.shrink, broken_callback):
            a2gd.setProx(self.tao, prox, value)
            error = self.raised_by(self.tao.solve)
            self.assertIsInstance(error, LookupError)
            self.assertEqual(traceback.extract_tb(error.__traceback__)[-1].name, "broken_callback")
        error = self.raised_by(lambda: a2gd.computeResidual(self.tao, self.x, self.x))
        self.assertIsInstance(error, LookupError)
        a2gd.setProx(self.tao, None)
        self.expect_minimiser(CENTRE)

    def test_result_must_be_written(self):
        a2gd.setProx(self.tao, lambda tao, w, step, x: w.array_r)
        self.assertIn("must write its result into x", str(self.raised_by(self.tao.solve)))

    def test_control_c(self):
        def interrupted(tao, w, step, x):
            w.copy(x)
            if self.calls > 3:
                signal.raise_signal(signal.SIGINT)

        self.addCleanup(signal.signal, signal.SIGINT,
                        signal.signal(signal.SIGINT, signal.default_int_handler))
        a2gd.setProx(self.tao, interrupted)
        self.assertIsInstance(self.raised_by(self.tao.solve), KeyboardInterrupt)
        self.assertGreater(self.x.norm(), 0)  # the last iterate

    def test_callback_goes_with_the_tao(self):
        def keep(tao, w, step, x):
            w.copy(x)

        a2gd.setProx(self.tao, keep)
        self.expect_minimiser(CENTRE)
        alive = weakref.ref(keep)
        del keep
        self.tao.destroy()
        self.assertIsNone(alive())


class Terms(Quadratic):
    """With unit curvature, the minimiser is the prox of the centre."""

    curvature = np.ones(SIZE)

    def test_l1_and_elastic_net(self):
        self.assertEqual(a2gd.getProx(self.tao)[::2], (a2gd.ProxType.NONE, None))
        a2gd.setL1(self.tao, 0.25, spread(CURVATURE))
        self.expect_minimiser(soft(CENTRE, CURVATURE / 4))
        kind, penalty, weights = a2gd.getProx(self.tao)
        self.assertEqual((kind, penalty, weights.sum()), (a2gd.ProxType.L1, 0.25, 21))
        a2gd.setElasticNet(self.tao, 1, 3)
        self.expect_minimiser(soft(CENTRE, 1) / 4)

    def test_l12(self):
        a2gd.setL12(self.tao, 1.5)
        kept = soft(CENTRE, 1.5)
        self.expect_minimiser(kept * (1 + 1.5 / np.linalg.norm(kept)))

    def test_groups(self):
        a2gd.setGroupLasso(self.tao, 1, 2, spread([1, 1, 0]))
        self.expect_minimiser([2.4, -3.2, 0, 0, 2, 1])
        a2gd.setIndexedGroupLasso(self.tao, 1, index_set([1, 1, -1, 0, 0, -1]))
        self.expect_minimiser([2.4, -3.2, 0.5, 0, 1, 1])

    def test_sets(self):
        a2gd.setSum(self.tao, 8.5)
        self.expect_minimiser(CENTRE + 1)
        a2gd.setSum(self.tao, 8.5, at_most=True)
        self.expect_minimiser(CENTRE)
        a2gd.setL1Ball(self.tao, 3)
        self.expect_minimiser(soft(CENTRE, 2))
        a2gd.setL2Ball(self.tao, 2.75)
        self.expect_minimiser(CENTRE / 2)

    def test_total_variation(self):
        a2gd.setTotalVariation(self.tao, 20, matrix(np.diff(np.eye(SIZE), axis=0)))
        self.expect_minimiser(np.full(SIZE, CENTRE.mean()))
        a2gd.setIndexedTotalVariation(self.tao, 1, matrix(np.eye(2, SIZE)), index_set([0, 0]))
        self.expect_minimiser([2.4, -3.2, *CENTRE[2:]])


if __name__ == "__main__":
    unittest.main()
