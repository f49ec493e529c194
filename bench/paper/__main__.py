"""Repeats the experiments of the A2GD paper, and writes results.md and the plots.

It keeps each solve's result, and repeats only those whose command, input or build has changed.
"""
import argparse
import sys
from collections.abc import Callable
from pathlib import Path

from bench.paper import ablations, composite, descent, logistic, poisson
from bench.paper.study import PEER_SEEDS, Study

EXPERIMENTS = ["poisson", "logistic", "composite", "adgd", "ablations"]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="./dev bench paper", description=__doc__)
    parser.add_argument("--build", type=Path, required=True, metavar="DIR",
                        help="the build directory; ./dev gives it")
    parser.add_argument("--output", type=Path, metavar="DIR",
                        help="where the results go (default: BUILD/results/paper)")
    parser.add_argument("--adult", type=Path, metavar="FILE",
                        help="the UCI file adult.data (default: generated data)")
    parser.add_argument("--quick", action="store_true", help="tiny problems and one seed")
    parser.add_argument("--only", nargs="+", choices=EXPERIMENTS, default=EXPERIMENTS,
                        help="(default: all)")
    parser.add_argument("--jobs", type=int, default=1, metavar="N",
                        help="solves at a time; more than 1 disturbs the times")
    arguments = parser.parse_args()
    if arguments.adult and not arguments.adult.is_file():
        parser.error(f"--adult: {arguments.adult} is not a file")
    if arguments.jobs < 1:
        parser.error("--jobs must be at least 1")
    return arguments


def main() -> None:
    arguments = parse_arguments()
    out = (arguments.output or arguments.build / "results" / "paper").resolve()
    study = Study(arguments.build, out, arguments.quick, arguments.jobs)
    data = logistic.data_options(study, arguments.adult)

    study.write("# The experiments of the A²GD paper")
    study.write("Counts are evaluations until the residual is 1e-6 of the first, and at most "
                f"{study.cap}. Early line searches are those in the first quarter of a run.")
    study.write("This is a quick run on tiny problems: its figures are not the paper's."
                if study.quick else
                f"Where a problem has a seed, A²GD's figures are medians of {study.seeds} and the "
                f"others' of {PEER_SEEDS}. Plots show the first seed.")
    study.write(f"Logistic regression uses `{arguments.adult.name}`." if arguments.adult else
                "Logistic regression uses generated data, not Adult, which `--adult FILE` gives.")
    experiments: dict[str, Callable[[], None]] = {
        "poisson": lambda: poisson.run(study),
        "logistic": lambda: logistic.run(study, data),
        "composite": lambda: composite.run(study),
        "adgd": lambda: descent.run(study, data),
        "ablations": lambda: ablations.run(study, data),
    }
    for name in arguments.only:
        experiments[name]()
    (out / "results.md").write_text(study.text, encoding="utf-8")
    print(f"Wrote {out / 'results.md'} and the plots beside it.")


if __name__ == "__main__":
    try:
        main()
    except (OSError, ValueError) as error:
        sys.exit(f"bench paper: {error}")
