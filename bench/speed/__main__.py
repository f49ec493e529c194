"""Races a2gd against TAO's solvers with the same callback, and prints Markdown tables.

Every entrant stops at the same fraction of the first residual. Times and counts are medians of
interleaved repeats.
"""
import argparse
from pathlib import Path

from bench.speed import studies, tutorials
from bench.speed.track import Track

STUDIES = {"poisson": studies.poisson, "lean": studies.lean, "multigrid": studies.multigrid,
           "nonlinear": studies.nonlinear, "tutorials": tutorials.study,
           "metric": tutorials.found_metric,
           "obstacle": studies.obstacle, "logistic": studies.logistic, "l1": studies.l1}


def parse_settings() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    add = parser.add_argument
    add("--build", type=Path, required=True, help="the build directory; ./dev gives it")
    add("--output", type=Path, help="for the results (default BUILD/results/speed)")
    add("--data", type=Path, help="the public data sets; without it, generated")
    add("--studies", nargs="+", choices=[*STUDIES, "nonsmooth"], default=list(STUDIES),
        help="nonsmooth is obstacle and l1")
    add("--ranks", nargs="+", type=int, default=[1, 2])
    add("--launcher", default="mpiexec -n", help="comes before the rank count")
    add("--resolution", type=int, default=160, help="h = 1/N")
    add("--grid", type=int, default=300, help="the studies on grids have N × N unknowns")
    add("--repeats", type=int, default=5)
    add("--multigrid", default="hypre", help="gamg, where PETSc lacks hypre")
    settings = parser.parse_args()
    if min(settings.repeats, settings.resolution, settings.grid, *settings.ranks) < 1:
        parser.error("--ranks, --resolution, --grid and --repeats must be at least 1")
    if "nonsmooth" in settings.studies:
        settings.studies += ["obstacle", "l1"]
    settings.output = (settings.output or settings.build / "results" / "speed").resolve()
    return settings


def main() -> None:
    settings = parse_settings()
    settings.output.mkdir(parents=True, exist_ok=True)
    for name in filter(settings.studies.__contains__, STUDIES):
        with (settings.output / f"{name}.md").open("w", encoding="utf-8") as file:
            for ranks in settings.ranks:
                for text in STUDIES[name](Track(settings, ranks)):
                    print(text, end="", flush=True)
                    print(text, end="", flush=True, file=file)
    print(f"Written to {settings.output}")


if __name__ == "__main__":
    main()
