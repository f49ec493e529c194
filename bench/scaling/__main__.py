"""Measures how a2gd scales with the number of ranks. docs/scaling.md has the method.

Studies, with their default ranks and sizes:
  strong     each size on each number of ranks                      1,2      1e6
  weak       a size in proportion to the ranks                      1,2      250000 a rank
  counts     messages and memory, untimed, and the largest problem
             on one rank too                                        4,16,64  20000 a rank
  latency    a2gd and lmvm with slower collectives                  2        25000 a rank
  model      runs nothing: extends counts, latency and strong to 10000 ranks

Cases:
  poisson    a2gd poisson -problem paper with the default solver, for --iterations steps
  multigrid  a2gd poisson -problem source, to a relative residual of 1e-6
  logistic   a2gd logistic -generate tall, with 120 features, to the same
  wide       a2gd logistic -generate wide, with 1e6 features, to the same

Lists take commas, and a size may be written as 5e6. A study saves STUDY-CASE.json as each case
ends, with every run's command, report and counts. Running a case again replaces that file alone.
STUDY.md, STUDY.svg and STUDY.png show all cases in the folder. The nodes must share the working
directory.
"""
import argparse
import math
import re
import shlex
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from bench.scaling import counts, latency, model, times
from bench.scaling.runs import CASES, Case, Run, Runner, load_runs, save_runs


class Study(NamedTuple):
    measure: Callable[[Runner, Case, argparse.Namespace], list[Run]]
    present: Callable[[list[Run], Path], str]
    defaults: dict[str, object]


STUDIES = {
    "strong": Study(times.measure_strong, times.present_strong,
                    {"ranks": [1, 2], "iterations": 100}),
    "weak": Study(times.measure_weak, times.present_weak,
                  {"ranks": [1, 2], "iterations": 100, "unknowns_per_rank": 250_000,
                   "rows_per_rank": 250_000}),
    "counts": Study(counts.measure, counts.present,
                    {"ranks": [4, 16, 64], "iterations": 40, "unknowns_per_rank": 20_000,
                     "rows_per_rank": 20_000}),
    "latency": Study(latency.measure, latency.present,
                     {"ranks": [2], "unknowns_per_rank": 25_000}),
}


def positive(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a positive number, not '{text}'")


def count(text: str) -> int:
    """Also takes 5e6."""
    if not positive(text).is_integer():
        raise argparse.ArgumentTypeError(f"expected a whole number, not '{text}'")
    return int(float(text))


def one_of(*names: str) -> Callable[[str], str]:
    def name(text: str) -> str:
        if text not in names:
            raise argparse.ArgumentTypeError(f"expected one of {', '.join(names)}, not '{text}'")
        return text
    return name


def list_of(item: Callable[[str], float | str]) -> Callable[[str], list[float | str]]:
    return lambda text: sorted({item(word.strip()) for word in text.split(",")})


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="./dev bench scaling", description=__doc__,
                                     allow_abbrev=False,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("studies", nargs="*", type=one_of(*STUDIES, "model"), default=["strong", "weak"],
        metavar="STUDY", help="strong, weak, counts, latency or model (default: strong weak)")
    add("--build", type=Path, required=True, help="the build directory; ./dev gives it")
    add("--output", type=Path, help="the folder of results (default: BUILD/results/scaling)")
    add("--redraw", action="store_true", help="run nothing; redraw from the saved results")
    add("--launcher", type=shlex.split,
        help="such as 'srun --ntasks={ranks}'; without {ranks}, '-n N' is appended")
    add("--ranks", type=list_of(count), help="such as 1,2,4")
    add("--cases", type=list_of(one_of(*CASES)), default=list(CASES),
        help=f"some of {','.join(CASES)}")
    add("--unknowns", type=list_of(count), default=[1_000_000], help="strong: Poisson's sizes")
    add("--rows", type=list_of(count), default=[1_000_000], help="strong: the regression's sizes")
    add("--unknowns-per-rank", type=count, help="weak, counts and latency: Poisson's size")
    add("--rows-per-rank", type=count, help="weak and counts: the regression's size")
    add("--iterations", type=count,
        help="where Poisson with no metric stops, except in latency (default: 100; 40 in counts)")
    add("--repeats", type=count, default=1, help="keep the fastest of this many timed runs")
    add("--latencies", type=list_of(positive), default=[10, 100, 1000],
        help="microseconds to add to each collective; 0 is always run (default: 10,100,1000)")
    add("--model-size", type=count, default=100_000_000,
        help="model: unknowns, and rows (default: 1e8)")
    add("--network-latency", type=positive, default=2,
        help="model: microseconds a message (default: %(default)s)")
    add("--network-bandwidth", type=positive, default=1,
        help="model: GB/s for each rank (default: %(default)s)")
    options = parser.parse_intermixed_args()
    if "latency" in options.studies and options.ranks == [1]:
        parser.error("the latency study needs at least 2 ranks")
    options.output = options.output or options.build / "results" / "scaling"
    return options


def configured_launcher(build: Path) -> list[str]:
    cache = (build / "CMakeCache.txt").read_text(encoding="utf-8", errors="replace")
    found = re.search(r"^MPIEXEC_EXECUTABLE:\w+=(.+)$", cache, re.MULTILINE)
    return [found[1] if found else "mpiexec"]


def measure(name: str, options: argparse.Namespace) -> None:
    study = STUDIES[name]
    given = {key: value for key, value in vars(options).items() if value is not None}
    settings = argparse.Namespace(**{**study.defaults, **given})
    runner = Runner(options.build, options.launcher or configured_launcher(options.build),
                    options.repeats)
    options.output.mkdir(parents=True, exist_ok=True)
    for case in CASES.values():
        if case.name in (["poisson"] if name == "latency" else options.cases):
            save_runs(options.output, name, case, study.measure(runner, case, settings))


def present(name: str, options: argparse.Namespace) -> None:
    if name == "model":
        text = model.present(options.output, options)
    else:
        runs = load_runs(options.output, name)
        text = STUDIES[name].present(runs, options.output) if runs else ""
    if not text:
        sys.exit(f"{options.output} has no results for the {name} study")
    (options.output / f"{name}.md").write_text(text, encoding="utf-8")
    print(f"{text}\nPlot: {options.output / name}.svg\n", flush=True)


def main() -> None:
    options = parse_options()
    for name in [*STUDIES, "model"]:
        if name in options.studies:
            if name in STUDIES and not options.redraw:
                measure(name, options)
            present(name, options)


if __name__ == "__main__":
    try:
        main()
    except OSError as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit(130)
