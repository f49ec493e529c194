"""Runs solves, keeps their results on disk, and collects the tables and plots."""
import functools
import hashlib
import statistics
import tempfile
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bench.common import harness
from bench.paper.methods import Method

Arguments = Sequence[object]

PEER_SEEDS = 3  # a fixed-step method's count hardly moves with the seed


@dataclass(frozen=True)
class Run:
    report: harness.Report
    history: harness.History


@dataclass(frozen=True)
class Series:
    """One method on one problem, for each seed."""
    method: Method
    runs: list[Run]

    def median(self, value: Callable[[Run], Any]) -> float:
        return statistics.median(float(value(run)) for run in self.runs)

    @property
    def evaluations(self) -> float:
        """The median, in which a run that did not converge is infinitely long."""
        return self.median(
            lambda run: run.report["evaluations"] if run.report["converged"] else float("inf"))

    def count(self) -> str:
        if self.evaluations == float("inf"):
            return f"> {min(run.report['evaluations'] for run in self.failures())}"
        failed = len(self.failures())
        return f"{self.evaluations:.0f}" + (f" ({failed} failed)" if failed else "")

    def spread(self) -> str:
        counts = [run.report["evaluations"] for run in self.runs]
        return f"{min(counts)}–{max(counts)}" if len(counts) > 1 else ""

    def failures(self) -> list[Run]:
        return [run for run in self.runs if not run.report["converged"]]


@functools.cache
def digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


class Study:
    def __init__(self, build: Path, out: Path, quick: bool, jobs: int) -> None:
        self.out = out
        self.quick = quick
        self.seeds = 1 if quick else 5
        self.cap = 2000 if quick else 20000
        self.text = ""
        self._jobs = jobs
        self._program = harness.program(build)
        self._libraries = sorted((build / "lib").glob("liba2gd.*"))
        (out / "runs").mkdir(parents=True, exist_ok=True)

    def run(self, arguments: Arguments) -> Run:
        """Reuses the result of the same command, on the same files, by the same build."""
        command = [self._program, *arguments, "-tao_max_funcs", self.cap]
        words = [digest(word) if isinstance(word, Path) else str(word)
                 for word in (*self._libraries, *command)]
        name = hashlib.sha256("\0".join(words).encode()).hexdigest()[:16]
        report, history = (self.out / "runs" / (name + suffix) for suffix in (".json", ".csv"))
        if not (report.exists() and history.exists()):
            # Open MPI processes that start at once can remove each other's session directory.
            with tempfile.TemporaryDirectory() as private:
                harness.run(["env", f"TMPDIR={private}", *command,
                             "-report", report, "-history", history])
        return Run(harness.read_report(report), harness.read_history(history))

    def compare(self, problem: Arguments, methods: Iterable[Method],
                seeded: bool = False) -> list[Series]:
        def measure(method: Method) -> Series:
            if not seeded:
                return Series(method, [self.run([*problem, *method.options])])
            seeds = self.seeds if method.type == "a2gd" else min(self.seeds, PEER_SEEDS)
            runs = []
            for seed in range(1, seeds + 1):
                runs.append(self.run([*problem, "-seed", seed, *method.options]))
                if runs[0].report["reason"] == "DIVERGED_MAXFCN":
                    break
            return Series(method, runs)

        with ThreadPoolExecutor(self._jobs) as pool:
            return list(pool.map(measure, methods))

    def write(self, text: str) -> None:
        """Adds a block of Markdown to the results, and shows it."""
        block = text.rstrip("\n") + "\n\n"
        self.text += block
        print(block, end="", flush=True)

    def show(self, drawing: Any, name: str) -> None:
        harness.save(drawing, self.out / f"{name}.png")
        self.write(f"![{name}]({name}.png)")
