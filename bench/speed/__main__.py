"""Races a2gd against TAO's solvers with the same callback, and prints Markdown tables.

Every entrant stops at the same fraction of the first residual. Times and counts are medians of
interleaved repeats. Each study writes STUDY.md.

  poisson    Poisson on the disk with no metric, against lmvm, bqnls, bncg and cg; poisson.svg
  lean       the same with an outside program's callback, against scalar lmvm and bqnls
  multigrid  the same with multigrid, against KSPCG
  nonlinear  a minimal surface, the same over a plate, and Bratu's combustion problem, against
             (b)lmvm, bqnls and bncg, and with multigrid against bnls and tron
  tutorials  PETSc's minsurf2, plate2 and jbearing2, unmodified, against the same
  metric     those tutorials with the metric that a2gd finds, against scalar (b)lmvm, and tron and
             bnls with the same multigrid; with several grids, time against size in metric.svg
  obstacle   Poisson over an obstacle, against the peers of nonlinear
  logistic   logistic regression, against lmvm and bqnls; counts only
  l1         logistic regression with an l1 term, against owlqn

Where CMake does not find the tutorials, -DA2GD_TAO_TUTORIALS=FOLDER names PETSc's src/tao.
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
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("--build", type=Path, required=True, help="the build directory; ./dev gives it")
    add("--output", type=Path, help="for the results (default: BUILD/results/speed)")
    add("--data", type=Path, metavar="FOLDER",
        help=f"has {', '.join(path for path, *_ in studies.DATA_SETS.values())} "
             "(default: generated data)")
    add("--studies", nargs="+", choices=[*STUDIES, "nonsmooth"], default=list(STUDIES),
        metavar="NAME", help="of those above; nonsmooth is obstacle and l1 (default: all)")
    add("--ranks", nargs="+", type=int, default=[1, 2], metavar="N", help="(default: 1 2)")
    add("--launcher", default="mpiexec -n",
        help="comes before the number of ranks (default: %(default)s)")
    add("--resolution", type=int, default=160, metavar="N",
        help="the disk's mesh has h = 1/N (default: %(default)s)")
    add("--grid", nargs="+", type=int, default=[300], metavar="N",
        help="nonlinear, tutorials and metric have N × N unknowns (default: 300)")
    add("--repeats", type=int, default=5, metavar="N",
        help="an entrant drops out of them once it has had 6 seconds (default: %(default)s)")
    add("--multigrid", default="hypre", metavar="PC",
        help="use gamg where PETSc lacks hypre (default: %(default)s)")
    settings = parser.parse_args()
    if min(settings.repeats, settings.resolution, *settings.grid, *settings.ranks) < 1:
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
