"""a2gd against lmvm, to the same residual, with a latency added to every collective."""
import argparse
import sys
from pathlib import Path

from bench.common import harness
from bench.common.entrants import OURS, scalar, types
from bench.scaling.plots import save_plot
from bench.scaling.runs import Case, Run, Runner, grouped, rounded

SOLVERS = {**OURS, **types("lmvm"), **scalar("lmvm")}


def measure(runner: Runner, case: Case, options: argparse.Namespace) -> list[Run]:
    problem = case.problem(options.unknowns_per_rank * options.ranks[-1])
    runs = runner.fastest([
        runner.run(case, options.ranks[-1], name, [*problem, *arguments.split()], latency)
        for name, arguments in SOLVERS.items() for latency in sorted({0, *options.latencies})])
    for run in runs:
        if not run.report["converged"]:
            sys.exit(f"{run.series} stopped with {run.outcome}, so its time cannot be compared")
    return runs


def present(runs: list[Run], folder: Path) -> str:
    drawing, (axes,) = harness.figure()
    solvers = grouped(runs, lambda run: run.series)
    rows = []
    for name, series in solvers.items():
        plain = series[0]
        latencies = [run.latency for run in series]
        axes.plot(latencies, [run.seconds for run in series], marker="o", label=name)
        rows.append([name, plain.evaluations, f"{plain.report['relative_residual']:.1e}",
                     rounded(plain.collectives), *(rounded(run.seconds) for run in series)])
    title = f"{runs[0].size:,} unknowns on {runs[0].ranks} ranks"
    axes.set_xscale("symlog", linthresh=min(filter(None, latencies), default=1))
    axes.set_xticks(latencies, [f"{latency:g}" for latency in latencies])
    axes.set(title=f"Poisson, {title}", xlabel="µs added to each collective", ylabel="solve, s",
             yscale="log")
    axes.legend()
    save_plot(drawing, folder, "latency")
    header = ["solver", "evaluations", "relative residual", "collectives an evaluation",
              *(f"+{latency:g} µs" for latency in latencies)]
    return (f"### Added latency\n\nSeconds to solve Poisson with no metric, {title}.\n\n"
            + harness.table(header, rows))
