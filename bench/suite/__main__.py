"""Counts the evaluations that a2gd and its peers take on many problems, and draws profiles.

With no option it runs the classic problems: the 35 sums of squares of More, Garbow and Hillstrom
(1981), with up to 20 unknowns; the same in a box, where every other unknown stays within
max(1, |x0|)/2 of its start; and six of MINPACK-2's kind, with 2500 unknowns. It writes the summary
to suite.md, every count to problems.md, and Dolan-More profiles to profile.svg.
"""
import argparse
import sys
from concurrent.futures import BrokenExecutor
from fnmatch import fnmatchcase
from pathlib import Path

from bench.suite import (referee, report, rescaled_report, scaling, solvers, verdict_report,
                         verdicts)
from bench.suite.problems import classic, dear, s2mpj
from bench.suite.problems.problem import Catalogue
from bench.suite.trials import Plan, Trial


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="./dev bench suite", description=__doc__)
    add = parser.add_argument
    add("--build", type=Path, required=True, help="the build directory; ./dev gives it")
    add("--output", type=Path,
        help="the folder of results (default: BUILD/results/suite[_rescale][_verdicts])")
    add("--s2mpj", type=Path, metavar="FOLDER",
        help="a checkout of github.com/GrattonToint/S2MPJ, or a folder of problems with its Python "
             "interface, which are imported and run in place of the classic ones")
    add("--large", action="store_true",
        help="with --s2mpj: the problems that can be made large, with 2000 to 6000 unknowns")
    add("--dear", action="store_true",
        help="inverse and control problems with dear gradients, in place of the classic ones")
    add("--only", nargs="+", default=["*"], metavar="PATTERN", help="such as 'PALMER*'")
    add("--skip", nargs="+", default=[], metavar="PATTERN", help="names to leave out")
    add("--starts", nargs="+", type=int, default=[0], metavar="SEED",
        help="0 is the published start, and any other seed moves each entry by up to 10%%, "
             "and a zero by up to 0.1 (default: 0)")
    add("--solvers", nargs="+", choices=solvers.SHORT_NAMES, default=list(solvers.SHORT_NAMES),
        metavar="NAME", help="some of %(choices)s (default: all)")
    add("--rescale", action="store_true",
        help="also solve each problem with f scaled and offset, and each unknown in its own unit")
    add("--verdicts", action="store_true",
        help="let each solver stop by its default tolerances, and count its wrong verdicts")
    add("--jobs", type=int, default=1, metavar="N", help="problems at a time")
    options = parser.parse_args()
    if options.jobs < 1:
        parser.error("--jobs must be at least 1")
    if options.dear and options.s2mpj:
        parser.error("give --dear or --s2mpj, not both")
    if options.large and not options.s2mpj:
        parser.error("--large needs --s2mpj")
    if min(options.starts) < 0:
        parser.error("--starts takes seeds from 0")
    if options.s2mpj and not options.s2mpj.is_dir():
        parser.error(f"--s2mpj: {options.s2mpj} is not a directory")
    folder = "suite" + "_rescale" * options.rescale + "_verdicts" * options.verdicts
    options.output = options.output or options.build / "results" / folder
    options.solvers = [solver for name, solver in solvers.SHORT_NAMES.items()
                       if name in options.solvers]
    return options


def choose_problems(options: argparse.Namespace) -> Catalogue:
    own = dear if options.dear else classic
    problems: Catalogue = (s2mpj.catalogue(options.s2mpj, options.large) if options.s2mpj
                           else own.catalogue())
    if not problems:
        raise ValueError(f"{options.s2mpj} has no unconstrained or bounded problem of S2MPJ's kind")

    def matching(patterns: list[str]) -> set[str]:
        for pattern in patterns:
            if not any(fnmatchcase(name, pattern) for name in problems):
                raise ValueError(f"no problem matches {pattern}")
        return {name for name in problems for pattern in patterns if fnmatchcase(name, pattern)}

    chosen = matching(options.only) - matching(options.skip)
    if not chosen:
        raise ValueError("--skip leaves no problem")
    return {name: make for name, make in problems.items() if name in chosen}


def details(trials: list[Trial], plan: Plan) -> str:
    if plan.verdicts:
        return verdict_report.details(trials, plan.solvers)
    return (rescaled_report.details if plan.rescale else report.details)(trials, plan.solvers)


def summary(groups: dict[str, list[Trial]], plan: Plan) -> str:
    if plan.verdicts:
        rules = [verdicts.RULE, *([scaling.RULE] if plan.rescale else []), verdict_report.LEGEND]
        table = verdict_report.summary(groups, plan.solvers)
    elif plan.rescale:
        rules = [referee.RULE, scaling.RULE, rescaled_report.LEGEND]
        table = rescaled_report.summary(groups, plan.solvers)
    else:
        rules = [referee.RULE,
                 "Ratios are geometric means of evaluations, over the problems that both solve."]
        table = report.summary(groups, plan.solvers) + report.losses(groups["all"], plan.solvers)
    return f"{' '.join(rules)}\n\n{table}"


def present(trials: list[Trial], plan: Plan, options: argparse.Namespace) -> None:
    groups = report.subsets(trials, halves=bool(options.s2mpj))
    title = "CUTEst" if options.s2mpj else "Dear gradients" if options.dear else "Classic problems"
    if options.large:
        title += ", large"
    if plan.rescale:
        title += ", rescaled"
    text = f"### {title}\n\n{summary(groups, plan)}"
    (options.output / "suite.md").write_text(text, encoding="utf-8")
    if plan.verdicts:  # the solvers stop at different accuracies, which a profile would hide
        print(f"{text}\nWrote suite.md and problems.md in {options.output}")
        return
    if plan.rescale:
        groups = {name: report.rescaled(group) for name, group in groups.items()}
    report.draw_profiles(groups, plan.solvers, title, options.output / "profile.svg")
    print(f"{text}\nWrote suite.md, problems.md and profile.svg in {options.output}")


def main() -> None:
    options = parse_options()
    problems = choose_problems(options)
    if not solvers.tao_module(options.build).is_file():
        raise ValueError(f"{solvers.tao_module(options.build)} does not exist; "
                         "build with -DA2GD_BUILD_BENCH=ON")
    options.output.mkdir(parents=True, exist_ok=True)
    plan = Plan(options.build, options.solvers, sorted(set(options.starts)), options.rescale,
                options.verdicts)
    trials: list[Trial] = []
    try:
        for count, done in enumerate(plan.run(problems, options.jobs), 1):
            print(f"{count}/{len(problems)} {done[0].problem}", file=sys.stderr, flush=True)
            trials += done
    finally:
        if trials:  # a run of hours keeps its counts when it is cut short
            (options.output / "problems.md").write_text(details(trials, plan), encoding="utf-8")
    present(trials, plan, options)


if __name__ == "__main__":
    try:
        main()
    except (OSError, ValueError, BrokenExecutor) as error:
        sys.exit(f"bench suite: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
