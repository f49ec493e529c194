"""Races a2gd against TAO's solvers with the same callback, and prints Markdown tables.

Every entrant stops at a residual of 1e-6 of the first, which is recomputed at its answer. Times
and counts are medians of interleaved repeats in one process, each with a new random solution.
"""
import argparse
import json
import shlex
import statistics
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional

from bench.common import harness

Entrants = dict[str, str]

NO_METRIC = "-tao_a2gd_pc_type none"
OURS = {"a2gd": f"{NO_METRIC} -tao_a2gd_memory 0",
        "a2gd, memory 5": f"{NO_METRIC} -tao_a2gd_memory 5"}
SCALAR_LMVM = "-tao_type lmvm -tao_lmvm_mat_lmvm_scale_type scalar"
VECTORS_MOVED = {"a2gd": 10, "a2gd, memory 5": 13, "triad": 3}  # an evaluation, on a quadratic
# Bound-constrained solvers stop on residuals of their own, which differ a little from ours.
ACCEPTED_RESIDUAL = 2e-6
DATA_SETS = {
    "a9a": ["libsvm/a9a"], "mushrooms": ["libsvm/mushrooms"],
    "heart_scale": ["libsvm/heart_scale"], "australian": ["libsvm/australian"],
    "cocoa": ["libsvm/cocoa_small_train.dat"], "adult": ["csv/adult.data"],
    "wdbc": ["csv/wdbc.data", "-label", "2", "-ignore", "1"],
}


def types(*names: str) -> Entrants:
    return {name: f"-tao_type {name}" for name in names}


@dataclass
class Result:
    seconds: float
    callback_seconds: float
    evaluations: int
    residual: float
    reason: str
    unknowns: int

    @classmethod
    def of(cls, runs: list[dict[str, Any]]) -> "Result":
        def median(key: str) -> float:
            return float(statistics.median(run.get(key, 0) for run in runs))

        return cls(median("seconds"), median("callback_seconds"), int(median("evaluations")),
                   median("relative_residual"), runs[0].get("reason", ""), runs[0]["unknowns"])

    @property
    def reached(self) -> bool:
        return self.residual <= ACCEPTED_RESIDUAL


class Bench:
    def __init__(self, settings: argparse.Namespace) -> None:
        self.settings = settings
        self.text = ""

    def emit(self, title: str, body: str) -> None:
        section = f"### {title}\n\n{body}\n"
        print(section, flush=True, end="")
        self.text += section
        (self.settings.output / "speed.md").write_text(self.text, encoding="utf-8")

    def race(self, case: list[object], entrants: Entrants, ranks: int = 1,
             repeats: Optional[int] = None) -> dict[str, Result]:
        listing = self.settings.output / "entrants.txt"
        listing.write_text("".join(line + "\n" for line in entrants.values()))
        output = harness.run([*shlex.split(self.settings.launcher), ranks,
                              harness.program(self.settings.build, "a2gd_race"), "-case", *case,
                              "-entrants", listing, "-repeats", repeats or self.settings.repeats])
        runs = [json.loads(line) for line in output.splitlines() if line.startswith("{")]
        return {name: Result.of([run for run in runs if run["entrant"] == index])
                for index, name in enumerate(entrants)}

    def compare(self, title: str, results: dict[str, Result], peers: Entrants) -> None:
        """Speed is relative to the fastest of the peers that reached the tolerance."""
        best = min((results[name].seconds for name in peers if results[name].reached), default=0)
        rows = [[name, each.evaluations or "", f"{each.seconds:.3g}",
                 f"{each.seconds / each.callback_seconds:.2f}" if each.callback_seconds else "",
                 f"{each.residual:.0e}",
                 (f"{best / each.seconds:.2f}×" if best else "") if each.reached
                 else f"failed: {each.reason}"]
                for name, each in results.items() if name != "triad"]
        self.emit(title, harness.table(
            ["solver", "evaluations", "seconds", "time ÷ callback", "residual", "speed"], rows))

    def mesh(self, case: str) -> list[object]:
        return [case, "-resolution", self.settings.resolution]

    def poisson(self) -> None:
        peers = {"lmvm, scalar": SCALAR_LMVM, **types("lmvm", "bqnls", "bncg", "cg")}
        entrants = {**OURS, **peers, "KSPCG": "-race_with ksp -pc_type none",
                    "triad": "-race_with triad"}
        drawing, axes = harness.figure(1, 2)
        for (case, label), axis in zip((("random", "random solution"), ("source", "f = 1")), axes):
            for ranks in self.settings.ranks:
                results = self.race(self.mesh(case), entrants, ranks)
                title = f"Poisson, {label}, h = 1/{self.settings.resolution}, {ranks} rank(s)"
                self.compare(title, results, peers)
                if case == "random":
                    self.bandwidth(results, ranks)
                if ranks == self.settings.ranks[0]:
                    draw_times(axis, title, results)
        harness.save(drawing, self.settings.output / "poisson.svg")

    def bandwidth(self, results: dict[str, Result], ranks: int) -> None:
        """All time outside the callback counts as time in the passes."""
        rows = []
        for name, vectors in VECTORS_MOVED.items():
            each = results[name]
            seconds = (each.seconds - each.callback_seconds) / each.evaluations
            rows.append([name, vectors, f"{8 * vectors * each.unknowns / seconds / 1e9:.0f}"])
        self.emit(f"Vector passes, {ranks} rank(s)",
                  harness.table(["", "vectors read and written", "GB/s"], rows))

    def multigrid(self) -> None:
        pc = self.settings.multigrid
        peers = {f"KSPCG, {pc}": f"-race_with ksp -pc_type {pc}"}
        entrants = {f"a2gd, {pc}": f"-tao_a2gd_pc_type {pc} -tao_a2gd_memory 0",
                    f"a2gd, {pc}, memory 1": f"-tao_a2gd_pc_type {pc} -tao_a2gd_memory 1",
                    **peers, "Cholesky": "-race_with cholesky"}
        for ranks in self.settings.ranks:
            self.compare(f"Poisson with multigrid, set-up included, {ranks} rank(s)",
                         self.race(self.mesh("source"), entrants, ranks), peers)

    def data_sets(self) -> dict[str, list[object]]:
        if not self.settings.data:
            return {f"generated {shape}": ["logistic", "-shape", shape]
                    for shape in ("tall", "dense", "wide")}
        return {name: ["logistic", "-data", self.settings.data / path, *options]
                for name, (path, *options) in DATA_SETS.items()}

    def logistic(self) -> None:
        peers = types("lmvm", "bqnls")
        for ranks in self.settings.ranks:
            rows, ratios = [], []
            for name, case in self.data_sets().items():
                results = self.race(case, {**OURS, **peers}, ranks, repeats=1)
                counts = [results[peer].evaluations for peer in peers if results[peer].reached]
                if counts:
                    ratios.append(results["a2gd, memory 5"].evaluations / min(counts))
                rows.append([name, *(each.evaluations if each.reached else "failed"
                                     for each in results.values()),
                             f"{ratios[-1]:.2f}" if counts else ""])
            if ratios:
                rows.append(["geometric mean", *[""] * 4,
                             f"{statistics.geometric_mean(ratios):.2f}"])
            self.emit(f"Logistic regression, evaluations, no metric, {ranks} rank(s)",
                      harness.table(["data", *OURS, *peers, "memory 5 ÷ better peer"], rows))

    def nonsmooth(self) -> None:
        name, data = next(iter(self.data_sets().items()))
        cases = [(f"Obstacle, h = 1/{self.settings.resolution}", self.mesh("obstacle"),
                  types("blmvm", "bqnls", "tron")),
                 (f"Logistic regression with ℓ₁ on {name}", [*data, "-lambda", 0, "-l1", 1],
                  types("owlqn"))]
        for title, case, peers in cases:
            for ranks in self.settings.ranks:
                self.compare(f"{title}, {ranks} rank(s)",
                             self.race(case, {**OURS, **peers}, ranks), peers)


def draw_times(axis: Any, title: str, results: dict[str, Result]) -> None:
    shown = {name: each for name, each in results.items() if each.callback_seconds}
    limit = 1.25 * max(each.seconds for each in shown.values() if each.reached)
    names = list(shown)
    times = [each.seconds if each.reached else 0 for each in shown.values()]
    inside = [each.callback_seconds if each.reached else 0 for each in shown.values()]
    axis.barh(names, times, color=harness.COLOURS[0], label="in the solver")
    axis.barh(names, inside, color=harness.COLOURS[1], label="in the callback")
    for row, each in enumerate(shown.values()):
        axis.text(times[row] + limit / 100, row,
                  f"{each.seconds:.2f} s" if each.reached else "did not converge", va="center")
    axis.set(title=title, xlabel="seconds", xlim=(0, limit))
    axis.grid(False)
    axis.invert_yaxis()
    axis.legend(loc="upper right")


def main() -> None:
    studies = ["poisson", "multigrid", "logistic", "nonsmooth"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, required=True, help="the build directory")
    parser.add_argument("--output", type=Path, help="for the results (default BUILD/results/speed)")
    parser.add_argument("--data", type=Path, help="the public data sets; without it, generated")
    parser.add_argument("--studies", nargs="+", choices=studies, default=studies)
    parser.add_argument("--ranks", nargs="+", type=int, default=[1, 2])
    parser.add_argument("--launcher", default="mpiexec -n", help="comes before the rank count")
    parser.add_argument("--resolution", type=int, default=160, help="h = 1/N")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--multigrid", default="hypre", help="gamg, where PETSc lacks hypre")
    settings = parser.parse_args()
    settings.output = (settings.output or settings.build / "results" / "speed").resolve()
    settings.output.mkdir(parents=True, exist_ok=True)
    bench = Bench(settings)
    for study in settings.studies:
        getattr(bench, study)()
    print(f"Written to {settings.output}")


if __name__ == "__main__":
    main()
