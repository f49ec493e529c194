"""Times `a2gd logistic` against LIBLINEAR and scikit-learn, on one core, at equal accuracy.

All fit the same objective, with C = 1 and no intercept, since LIBLINEAR would penalise one. a2gd
runs with its defaults. Each solver of each peer gets the loosest tolerance at which its objective,
recomputed here, is as near the minimum as a2gd's, or within --gap of it. LIBLINEAR has no
multinomial loss, so it sits out the sets of more than two classes.
"""
import argparse
import json
import math
import os
import resource
import shutil
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Callable, Optional

import numpy as np
import sklearn
from scipy.special import logsumexp
from sklearn.datasets import dump_svmlight_file, load_digits, load_svmlight_file

from bench.peers.logistic_sklearn import fit as fit_sklearn

TOLERANCES = [10.0 ** -k for k in range(1, 13)]
SETS = {"small": ["l2", "l1"], "tall": ["l2"], "dense": ["l2"], "wide": ["l2", "l1"],
        "digits": ["l2", "l1"], "tall-classes": ["l2"], "wide-classes": ["l2"]}
ONE_THREAD = {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


@dataclass
class Entry:
    """A solver at one tolerance, and its times in seconds."""

    family: str
    solver: str
    tolerance: Optional[float] = None
    gap: float = math.inf
    solve: list[float] = field(default_factory=list)
    process: list[float] = field(default_factory=list)


def run(*command: object) -> float:
    start = time.perf_counter()
    subprocess.run([str(word) for word in command], check=True, env=ONE_THREAD,
                   stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def child_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


class Case:
    """A data file and a penalty."""

    def __init__(self, path: Path, penalty: str, settings: argparse.Namespace) -> None:
        self.path, self.penalty, self.settings = path, penalty, settings
        self.model = settings.output / "model"
        self.rows, labels = load_svmlight_file(str(path), zero_based=False)
        self.labels, self.classes = np.unique(labels, return_inverse=True)
        self.is_binary = len(self.labels) == 2
        self.run_a2gd("-tao_gttol", 1e-9)
        self.minimum = self.objective(self.a2gd_weights())

    def objective(self, weights: Any) -> float:
        """The weights have a column for each class or, of two, for the later one alone."""
        penalty = np.abs(weights).sum() if self.penalty == "l1" else (weights ** 2).sum() / 2
        scores = self.rows @ weights
        if self.is_binary:
            scores = np.hstack([np.zeros_like(scores), scores])
        own = np.take_along_axis(scores, self.classes[:, None], axis=1)
        return float(logsumexp(scores - own, axis=1).sum() + penalty)

    def gap(self, weights: Any) -> float:
        return self.objective(weights) / self.minimum - 1

    def run_a2gd(self, *options: object) -> tuple[float, float]:
        """Like the other run_ methods, returns the times of the solve and of the process."""
        report = self.settings.output / "report.json"
        penalty = ["-lambda", 0, "-l1", 1] if self.penalty == "l1" else []
        process = run(self.settings.program, "logistic", "-data", self.path, "-intercept", 0,
                      "-model", self.model, "-report", report, *penalty, *options)
        seconds = json.loads(report.read_text())["seconds"]
        return seconds["setup"] + seconds["solve"], process

    def a2gd_weights(self) -> Any:
        model = json.loads(self.model.read_text())
        columns = [model] if self.is_binary else model["coefficients"]
        weights = np.zeros((self.rows.shape[1], len(columns)))
        for k, column in enumerate(columns):
            weights[column["features"], k] = column["weights"]
        return weights

    def train_liblinear(self, solver: str, tolerance: object) -> float:
        return run("liblinear-train", "-q", "-s", solver, "-e", tolerance, self.path, self.model)

    def run_liblinear(self, entry: Entry) -> tuple[float, float]:
        # It reports no times, so take off the CPU time of a run that stops at its first test.
        start = child_cpu_seconds()
        process = self.train_liblinear(entry.solver, entry.tolerance)
        middle = child_cpu_seconds()
        self.train_liblinear("0", 1e9)
        return max((middle - start) - (child_cpu_seconds() - middle), 1e-3), process

    def liblinear_weights(self) -> Any:
        head, body = self.model.read_text().split("\nw\n")
        first_label = float(head.split("\nlabel ")[1].split()[0])
        sign = 1 if first_label == self.labels[1] else -1
        return sign * np.array(body.split(), dtype=float)[:, None]

    def run_sklearn(self, entry: Entry) -> tuple[float, float]:
        process = run(sys.executable, Path(__file__).with_name("logistic_sklearn.py"), self.path,
                      self.penalty, entry.solver, entry.tolerance, self.model)
        return float(self.model.read_text().split("\n")[0]), process

    def attempt(self, entry: Entry, tolerance: float) -> tuple[float, float]:
        """Returns the seconds and the gap of one run."""
        if entry.family == "LIBLINEAR":
            return self.train_liblinear(entry.solver, tolerance), self.gap(self.liblinear_weights())
        seconds, weights = fit_sklearn(self.rows, self.classes, self.penalty, entry.solver,
                                       tolerance)
        return seconds, self.gap(weights)

    def calibrate(self, entry: Entry, target: float, limit: float) -> float:
        """Finds the entry's tolerance, to half a decade, and returns its time there. Gives up, with
        infinity, when a run that falls short takes more than `limit` seconds."""
        for entry.tolerance in TOLERANCES:
            seconds, entry.gap = self.attempt(entry, entry.tolerance)
            if entry.gap <= target:
                looser = entry.tolerance * math.sqrt(10)
                quicker, gap = self.attempt(entry, looser)
                if gap <= target:
                    seconds, entry.tolerance, entry.gap = quicker, looser, gap
                return seconds
            if seconds > limit:
                break
        return math.inf

    def peers(self) -> dict[str, list[str]]:
        if self.penalty == "l1":
            liblinear, solvers = ["6"], ["liblinear", "saga"]
        else:
            liblinear, solvers = ["0", "7"], ["lbfgs", "liblinear", "newton-cg", "sag"]
            version = tuple(int(part) for part in sklearn.__version__.split(".")[:2])
            if self.rows.shape[1] <= 2048 and (self.is_binary or version >= (1, 6)):
                solvers.insert(0, "newton-cholesky")
        if not self.is_binary:
            return {"scikit-learn": [solver for solver in solvers if solver != "liblinear"]}
        installed = {"LIBLINEAR": liblinear} if shutil.which("liblinear-train") else {}
        return {**installed, "scikit-learn": solvers}

    def compare(self) -> list[Entry]:
        self.run_a2gd()
        entries = [Entry("a2gd", "defaults", gap=self.gap(self.a2gd_weights()))]
        target = max(entries[0].gap, self.settings.gap)
        timed = entries[:]
        for family, solvers in self.peers().items():
            tried = [Entry(family, solver) for solver in solvers]
            seconds: list[float] = []
            for entry in tried:
                limit = min([self.settings.patience, *(1.5 * each for each in seconds)])
                seconds.append(self.calibrate(entry, target, limit))
            entries += tried
            timed += [entry for entry, each in zip(tried, seconds) if each < 1.5 * min(seconds)]
        for _ in range(self.settings.repeats):  # interleaved, so that drift affects all alike
            for entry in timed:
                solve, process = (self.run_a2gd() if entry.family == "a2gd" else
                                  self.run_liblinear(entry) if entry.family == "LIBLINEAR" else
                                  self.run_sklearn(entry))
                entry.solve.append(solve)
                entry.process.append(process)
        return entries


def table_row(name: str, penalty: str, entries: list[Entry], kind: str) -> str:
    cells, best = [], []
    for family in ("a2gd", "LIBLINEAR", "scikit-learn"):
        tried = [entry for entry in entries if entry.family == family]
        times = [(statistics.median(getattr(entry, kind)), entry.solver)
                 for entry in tried if entry.solve]
        if not times:
            gap = min((entry.gap for entry in tried), default=0)
            cells.append(f"stopped at a gap of {gap:.0e}" if tried else "–")
            continue
        seconds, solver = min(times)
        best.append(seconds)
        flag = "-s " if family == "LIBLINEAR" else ""
        cells.append(f"{seconds:.3g}" + ("" if family == "a2gd" else f" ({flag}{solver})"))
    ratio = f"{min(best[1:]) / best[0]:.1f}×" if len(best) > 1 else "–"
    return "| " + " | ".join([name, penalty, f"{entries[0].gap:.0e}", kind, *cells, ratio]) + " |"


def data_files(settings: argparse.Namespace) -> dict[str, tuple[Path, list[str]]]:
    """The file and the penalties of each data set."""
    def generated(shape: str, rows: int, classes: int = 2) -> tuple[str, Path]:
        path = Path(settings.output, f"{shape}{rows}x{classes}.libsvm")
        run(settings.program, "generate", "-shape", shape, "-rows", rows, "-classes", classes,
            "-output", path)
        return f"generated {shape}, {rows} rows, {classes} classes", path

    def small() -> tuple[str, Path]:
        if not settings.data:
            return generated("tall", 32561)
        for path in settings.data.rglob("a9a"):
            return "a9a", path
        sys.exit(f"there is no file a9a under {settings.data}")

    def digits() -> tuple[str, Path]:
        path = Path(settings.output, "digits.libsvm")
        dump_svmlight_file(*load_digits(return_X_y=True), str(path), zero_based=False)
        return "digits, 10 classes", path

    makers: dict[str, Callable[[], tuple[str, Path]]] = {
        "small": small,
        "tall": lambda: generated("tall", settings.rows),
        "dense": lambda: generated("dense", settings.rows),
        "wide": lambda: generated("wide", settings.rows // 10),
        "digits": digits,
        "tall-classes": lambda: generated("tall", settings.rows // 10, 10),
        "wide-classes": lambda: generated("wide", settings.rows // 50, 5),
    }
    files = {}
    for key in settings.sets:
        name, path = makers[key]()
        files[name] = (path, [each for each in SETS[key] if each in settings.penalties])
    return files


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev bench peers", description=__doc__)
    add = parser.add_argument
    add("--build", type=Path, default=Path("build"), help="the build directory; ./dev gives it")
    add("--program", type=Path, help="the a2gd program (default: BUILD/bin/a2gd)")
    add("--data", type=Path, help="a folder with a9a, at any depth (default: generated data)")
    add("--output", type=Path, help="for the data and the results (default: BUILD/results/peers)")
    add("--sets", nargs="+", choices=SETS, default=list(SETS), metavar="NAME",
        help="of small (a9a), scikit-learn's digits, and the generated tall, dense, wide, "
             "tall-classes (10 classes) and wide-classes (5) (default: all)")
    add("--penalties", nargs="+", choices=["l2", "l1"], default=["l2", "l1"],
        help="(default: both)")
    add("--rows", type=int, default=1000000,
        help="of tall and dense; wide and tall-classes have a tenth, and wide-classes a fiftieth "
             "(default: %(default)s)")
    add("--repeats", type=int, default=3, help="(default: %(default)s)")
    add("--gap", type=float, default=1e-8,
        help="the relative gap in the objective that is enough (default: %(default)s)")
    add("--patience", type=float, default=60,
        help="give a solver up when one run falls short after this many seconds "
             "(default: %(default)s)")
    settings = parser.parse_args()
    settings.program = (settings.program or settings.build / "bin" / "a2gd").resolve()
    settings.output = settings.output or settings.build / "results" / "peers"
    settings.output.mkdir(parents=True, exist_ok=True)
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})

    lines = ["| data | penalty | a2gd's gap | seconds of | a2gd | LIBLINEAR | scikit-learn "
             "| better peer ÷ a2gd |", "|---" * 8 + "|"]
    print(*lines, sep="\n", flush=True)
    results = {}
    for name, (path, penalties) in data_files(settings).items():
        for penalty in penalties:
            entries = Case(path, penalty, settings).compare()
            results[f"{name}, {penalty}"] = [vars(entry) for entry in entries]
            lines += [table_row(name, penalty, entries, kind) for kind in ("solve", "process")]
            print(*lines[-2:], sep="\n", flush=True)
    (settings.output / "logistic_peers.md").write_text("\n".join(lines) + "\n")
    (settings.output / "logistic_peers.json").write_text(json.dumps(results, indent=1) + "\n")


if __name__ == "__main__":
    main()
