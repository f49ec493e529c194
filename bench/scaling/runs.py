"""The problems of the scaling studies, one run of them under the probe, and the saved results."""
import dataclasses
import json
import math
import os
import platform
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from operator import attrgetter
from pathlib import Path
from typing import TypeVar

from bench.common import harness
from bench.common.entrants import DEFAULT, OURS

Key = TypeVar("Key")

UNKNOWNS_PER_SQUARED_RESOLUTION = 3.6  # on the built-in disk; never an overestimate when large


@dataclasses.dataclass(frozen=True)
class Case:
    name: str
    title: str
    unit: str  # what its size counts
    arguments: str
    solver: str = ""
    fixed_iterations: bool = False  # its evaluations grow with its size, so it is cut short

    def problem(self, size: int) -> list[object]:
        if self.unit == "rows":
            return [*self.arguments.split(), "-rows", size]
        resolution = math.ceil(math.sqrt(size / UNKNOWNS_PER_SQUARED_RESOLUTION))
        return [*self.arguments.split(), "-resolution", resolution]

    def command(self, size: int, iterations: int) -> list[object]:
        limit = ["-tao_max_it", iterations] if self.fixed_iterations else []
        return [*self.problem(size), *self.solver.split(), *limit]


CASES = {case.name: case for case in [
    Case("poisson", "Poisson, no metric", "unknowns", "poisson -problem paper", OURS[DEFAULT],
         fixed_iterations=True),
    Case("multigrid", "Poisson, multigrid", "unknowns", "poisson -problem source"),
    Case("logistic", "Logistic, tall", "rows", "logistic -generate tall"),
    Case("wide", "Logistic, wide", "rows", "logistic -generate wide"),
]}


@dataclasses.dataclass
class Run:
    case: str
    ranks: int
    series: str  # the runs of a series make one curve
    latency: float  # microseconds added to each collective
    command: list[str]
    report: harness.Report
    probe: list[dict[str, int]]  # for each rank

    @property
    def size(self) -> int:
        return int(self.report[CASES[self.case].unit])

    @property
    def seconds(self) -> float:
        return float(self.report["seconds"]["solve"])

    @property
    def evaluations(self) -> int:
        return int(self.report["evaluations"])

    @property
    def outcome(self) -> str:
        reason = str(self.report["reason"])
        if reason == "DIVERGED_MAXITS" and "-tao_max_it" in self.command:
            return "fixed"
        return "converged" if self.report["converged"] else reason

    def per_evaluation(self, *counters: str) -> float:
        """The sum of the counters on the rank where it is largest."""
        return max(sum(rank[name] for name in counters) for rank in self.probe) / self.evaluations

    @property
    def collectives(self) -> float:
        return self.per_evaluation("all_reduces", "other_collectives")

    @property
    def all_messages(self) -> float:
        """With those that MPI makes of the collectives."""
        return self.per_evaluation("messages", "collective_messages")

    @property
    def all_bytes(self) -> float:
        return self.per_evaluation("message_bytes", "collective_message_bytes")

    def peak_mebibytes(self) -> list[float]:
        return [rank["peak_memory"] / 2**20 for rank in self.probe]


class Runner:
    def __init__(self, build: Path, launcher: Sequence[str], repeats: int) -> None:
        self.program = harness.program(build)
        self.probe = build.resolve() / "lib" / "liba2gd_mpi_probe.so"
        if not self.probe.is_file():
            sys.exit(f"{self.probe} does not exist; build with -DA2GD_BUILD_BENCH=ON")
        if " " in str(self.probe) or ":" in str(self.probe):
            sys.exit(f"LD_PRELOAD cannot name {self.probe}: its path has a space or a colon")
        self.launcher = list(launcher)
        if not any("{ranks}" in word for word in launcher):
            self.launcher += ["-n", "{ranks}"]
        self.repeats = repeats

    def run(self, case: Case, ranks: int, series: str, arguments: Sequence[object],
            latency: float = 0) -> Run:
        words = [str(word) for word in arguments]
        print(f"ranks {ranks}{f', +{latency:g} us' if latency else ''}: a2gd {' '.join(words)}",
              file=sys.stderr, flush=True)
        return Run(case.name, ranks, series, latency, words, *self._launch(ranks, words, latency))

    def fastest(self, first_round: Sequence[Run]) -> list[Run]:
        """Repeats the runs in whole rounds, so that a slow spell cannot spoil all tries of one."""
        rounds = [first_round]
        for _ in range(self.repeats - 1):
            rounds.append([self.run(CASES[run.case], run.ranks, run.series, run.command,
                                    run.latency) for run in first_round])
        return [min(tries, key=attrgetter("seconds")) for tries in zip(*rounds)]

    def _launch(self, ranks: int, words: list[str],
                latency: float) -> tuple[harness.Report, list[dict[str, int]]]:
        launcher = [word.replace("{ranks}", str(ranks)) for word in self.launcher]
        preload = f"{self.probe} {os.environ.get('LD_PRELOAD', '')}".strip()
        with tempfile.TemporaryDirectory(prefix=".a2gd-", dir=".") as folder:
            counts = Path(folder).resolve() / "probe.json"
            # env reaches the ranks under every launcher, and keeps the probe out of the launcher.
            report = harness.solve([
                *launcher, "env", f"LD_PRELOAD={preload}", f"A2GD_PROBE_OUTPUT={counts}",
                f"A2GD_PROBE_LATENCY_US={latency}", self.program, *words])
            if report["ranks"] != ranks:
                sys.exit(f"'{' '.join(launcher)}' started {report['ranks']} ranks, not {ranks}; "
                         "is it the launcher of PETSc's MPI?")
            if not counts.exists():
                sys.exit("the probe wrote nothing; it needs an MPI that is a shared library")
            return report, json.loads(counts.read_text(encoding="utf-8"))


def save_runs(folder: Path, study: str, case: Case, runs: Sequence[Run]) -> None:
    """One file for each study and case, so that any of them can be run again alone."""
    path = folder / f"{study}-{case.name}.json"
    draft = path.with_suffix(".part")
    draft.write_text(json.dumps({
        "date": time.strftime("%Y-%m-%d %H:%M %z"), "platform": platform.platform(),
        "runs": [dataclasses.asdict(run) for run in runs]}, indent=1) + "\n", encoding="utf-8")
    draft.replace(path)


def load_runs(folder: Path, study: str) -> list[Run]:
    runs = []
    for name in CASES:
        path = folder / f"{study}-{name}.json"
        try:
            if path.exists():
                runs += [Run(**run) for run in json.loads(path.read_bytes())["runs"]]
        except (ValueError, KeyError, TypeError) as error:
            sys.exit(f"{path} is not a saved study: {error}")
    return runs


def grouped(runs: Iterable[Run], key: Callable[[Run], Key]) -> dict[Key, list[Run]]:
    groups: dict[Key, list[Run]] = {}
    for run in runs:
        groups.setdefault(key(run), []).append(run)
    return groups


def rounded(value: float) -> str:
    """Three significant digits, or all those before the point."""
    return f"{value:,.0f}" if value >= 999.5 else f"{value:.3g}"
