"""The probe against known traffic, the model against sums done by hand, and every study."""
import contextlib
import io
import json
import os
import subprocess
import unittest
from pathlib import Path
from unittest import mock
from xml.etree import ElementTree

from bench.scaling import __main__ as scaling
from bench.scaling.model import Costs, Network, check_against_latency, wide_costs
from bench.scaling.runs import CASES, Run, Runner, load_runs

BUILD = Path(os.environ["BUILD_DIR"])


def launch_known_traffic(latency: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        [os.environ["MPIEXEC"], "-n", "2", "env", f"LD_PRELOAD={BUILD}/lib/liba2gd_mpi_probe.so",
         "A2GD_PROBE_OUTPUT=probe.json", f"A2GD_PROBE_LATENCY_US={latency}",
         os.environ["KNOWN_TRAFFIC"]], capture_output=True, text=True, check=False)


def run_script(words: str) -> str:
    output = io.StringIO()
    with mock.patch("sys.argv", ["scaling", "--build", str(BUILD), *words.split()]), \
            contextlib.redirect_stdout(output):
        scaling.main()
    return output.getvalue()


class ProbeTest(unittest.TestCase):
    def test_counts_and_delays_the_marked_calls(self) -> None:
        done = launch_known_traffic("20000")
        self.assertEqual(done.returncode, 0, done.stderr)
        total, seconds = map(float, done.stdout.split())
        self.assertEqual(total, 14)
        self.assertGreaterEqual(seconds, 3 * 0.02)  # a busy machine can only add to it
        ranks = json.loads(Path("probe.json").read_text())
        growth = [rank.pop("peak_memory") - rank.pop("start_memory") for rank in ranks]
        self.assertAlmostEqual((growth[1] - growth[0]) / 2**20, 64, delta=8)
        self.assertLess(max(rank.pop("shared_memory") for rank in ranks), 32 * 2**20)
        common = {"all_reduces": 2, "other_collectives": 1, "collective_messages": 3,
                  "collective_message_bytes": 56}
        self.assertEqual(ranks, [
            {"messages": 4, "message_bytes": 245, "collective_bytes": 56, **common},
            {"messages": 3, "message_bytes": 240, "collective_bytes": 24, **common}])

    def test_refuses_a_latency_that_is_no_number(self) -> None:
        done = launch_known_traffic("1ms")
        self.assertNotEqual(done.returncode, 0)
        self.assertEqual(done.stderr.count("A2GD_PROBE_LATENCY_US takes a number"), 1)


class ModelTest(unittest.TestCase):
    def test_adds_work_latency_and_bandwidth(self) -> None:
        costs = Costs(seconds_per_item=2, collectives=3, collective_bytes=40, messages=5,
                      halo_bytes=8, evaluations=0.5)
        network = Network(latency=7, bandwidth=4)
        self.assertEqual(costs.seconds(600, 1, network), 600)
        # 6 ranks take 3 rounds, and have 100 items each.
        self.assertEqual(costs.seconds(600, 6, network), (200 + 7 * (5 + 9) + (80 + 120) / 4) / 2)

    def test_extends_the_stages_of_wide_regression(self) -> None:
        def run(ranks, messages, size):
            return Run("wide", ranks, "", 0, [],
                       {"rows": 6400, "evaluations": 1, "seconds": {"solve": 0}},
                       [{"messages": messages, "message_bytes": size, "all_reduces": 0,
                         "other_collectives": 0, "collective_bytes": 0}])

        # 3 messages a round, and 10 bytes times the square root of a rank's rows.
        counts = [run(16, 12, 200), run(64, 18, 100)]
        costs = wide_costs(counts, counts)["a2gd"]
        self.assertAlmostEqual(costs.seconds(25 * 1024, 1024, Network(7, 2)), 10 * 3 * 7 + 50 / 2)

    def test_shows_its_error_on_the_latency_runs(self) -> None:
        probe = [{"all_reduces": 150, "other_collectives": 50}]
        runs = [Run("poisson", 4, "a2gd", latency, [],
                    {"unknowns": 800, "evaluations": 100, "seconds": {"solve": seconds}}, probe)
                for latency, seconds in [(0, 0.3), (1000, 0.625)]]
        # 200 collectives add 0.2 s.
        self.assertRegex(check_against_latency(runs), r"1000 +\| 0.625 +\| 0.5 +\| -20%")


class StudyTest(unittest.TestCase):
    def test_repeats_outlast_a_slow_spell(self) -> None:
        runner = Runner(BUILD, ["mpiexec"], repeats=3)
        launches = [({"seconds": {"solve": seconds}}, []) for seconds in (4, 2, 9, 8, 7, 3)]
        with mock.patch.object(runner, "_launch", side_effect=launches) as launch:
            best = runner.fastest([runner.run(CASES["wide"], ranks, "", []) for ranks in (1, 2)])
        self.assertEqual([call.args[0] for call in launch.call_args_list], [1, 2, 1, 2, 1, 2])
        self.assertEqual([(run.ranks, run.seconds) for run in best], [(1, 4), (2, 2)])

    def test_latency_refuses_a_fast_repeat_that_failed(self) -> None:
        good = {"seconds": {"solve": 2}, "converged": True}
        failed = {"seconds": {"solve": 1}, "converged": False, "reason": "DIVERGED_LS_FAILURE"}
        launches = [(report, []) for report in (good, good, good, failed)]
        with mock.patch.dict("bench.scaling.latency.SOLVERS", {"lmvm": ""}, clear=True), \
                mock.patch.object(Runner, "_launch", side_effect=launches), \
                self.assertRaisesRegex(SystemExit, "lmvm stopped with DIVERGED_LS_FAILURE"):
            run_script("latency --latencies 100 --repeats 2 --output failed")

    def test_studies_run_apart_and_feed_the_model(self) -> None:
        common = "--output out --unknowns-per-rank 200 --rows-per-rank 500 --rows 1e3"
        run_script(f"strong weak --ranks 1,2 --cases logistic {common}")
        run_script(f"counts --ranks 2 --cases poisson,logistic --iterations 20 {common}")
        with mock.patch.dict("bench.scaling.latency.SOLVERS"):
            for name in ("a2gd, memory 0", "lmvm, scalar"):  # to save launches
                del scaling.latency.SOLVERS[name]
            run_script(f"latency --latencies 100 {common}")
        out = Path("out")

        self.assertEqual([run.size for run in load_runs(out, "strong")], [1000, 1000])
        self.assertEqual([run.size for run in load_runs(out, "weak")], [500, 1000])
        parallel, serial = load_runs(out, "counts")[:2]
        self.assertEqual((parallel.ranks, serial.ranks, serial.collectives), (2, 1, 0))
        self.assertAlmostEqual(parallel.report["objective"] / serial.report["objective"], 1, 6)
        # One exchange with the neighbour; one reduction, which carries the objective too.
        self.assertAlmostEqual(parallel.per_evaluation("messages"), 1, delta=0.2)
        # One an evaluation, and a few at the start. A debug build of PETSc adds its own.
        settings = Path(os.environ["PETSC_PREFIX"], "include", "petscconf.h").read_text()
        if "#define PETSC_USE_DEBUG " not in settings:
            self.assertAlmostEqual((parallel.collectives - 1) * parallel.evaluations, 4, delta=3)
        _, a2gd, _, lmvm = load_runs(out, "latency")
        self.assertGreater(lmvm.collectives, 2 * a2gd.collectives)
        self.assertGreater(lmvm.seconds, 100e-6 * lmvm.collectives * lmvm.evaluations)

        tables = (out / "weak.md").read_text()
        (out / "weak.svg").unlink()
        text = run_script("weak model --redraw --launcher false --output out")
        self.assertIn(tables, text)
        self.assertRegex(text, r"(?s)Model, not measured.*lmvm.*Logistic.*against the latency runs")
        for study in ("strong", "weak", "counts", "latency", "model"):
            words = "".join(ElementTree.parse(out / f"{study}.svg").getroot().itertext())
            self.assertIn("ranks", words)
            self.assertEqual("MODEL" in words, study == "model")

    def test_bad_input_names_its_cause(self) -> None:
        Path("damaged").mkdir()
        Path("damaged/weak-wide.json").write_text('{"runs": [')
        for words, cause in [
                ("--ranks 0", "expected a positive number"), ("--rows 1.5", "a whole number"),
                ("storng", "expected one of"), ("latency --ranks 1", "at least 2 ranks"),
                ("model --output empty", "has no results"),
                ("weak --redraw --output damaged", "weak-wide.json is not a saved study"),
                ("--launcher no-such-launcher --output empty", "cannot run no-such-launcher")]:
            errors = io.StringIO()
            with self.subTest(words), contextlib.redirect_stderr(errors):
                with self.assertRaises(SystemExit) as stop:
                    run_script(words)
                self.assertIn(cause, errors.getvalue() + str(stop.exception))


if __name__ == "__main__":
    unittest.main()
