"""The proximal terms against FISTA, almm, brgn and scikit-image.

docs/performance.md has the problems and the method.
"""
import argparse
import sys
from pathlib import Path

from bench.common import harness
from bench.terms import counts, races


def main() -> None:
    studies = ["counts", *(race.case for race in races.RACES)]
    parser = argparse.ArgumentParser(prog="./dev bench terms", description=__doc__)
    parser.add_argument("--build", type=Path, default=harness.ROOT / "build",
                        help="the build directory; ./dev gives it")
    parser.add_argument("--output", type=Path, help="folder for terms.md; BUILD/results/terms")
    parser.add_argument("--only", nargs="+", choices=studies, default=studies,
                        help="counts of evaluations, or races against a peer (default: all)")
    parser.add_argument("--seconds", type=float, default=3,
                        help="the limit on each run of a peer (default: %(default)s)")
    parser.add_argument("--quick", action="store_true", help="tiny problems, to test the scripts")
    arguments = parser.parse_args()
    if not arguments.seconds > 0:
        parser.error("--seconds must be positive")
    folder = arguments.output or arguments.build / "results" / "terms"
    folder.mkdir(parents=True, exist_ok=True)

    parts = ["# Proximal terms\n"]
    if "counts" in arguments.only:
        parts += ["Evaluations until the residual is 1e-6 of the first.\n",
                  counts.run(arguments.build, arguments.quick)]
    if set(arguments.only) - {"counts"}:
        parts += ["Processor time, with evaluations or iterations, until the objective is within "
                  "the gap.\n",
                  races.run(arguments.build, arguments.quick, arguments.seconds, arguments.only)]
    text = "\n".join(parts)
    print(text)
    (folder / "terms.md").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    try:
        main()
    except OSError as error:
        sys.exit(f"bench terms: {error}")
