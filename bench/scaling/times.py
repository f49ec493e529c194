"""Strong and weak scaling: the time of the solve against the number of ranks."""
import argparse
from pathlib import Path

from bench.common import harness
from bench.scaling.plots import label_ranks, save_plot
from bench.scaling.runs import CASES, Case, Run, Runner, grouped, rounded


def measure_strong(runner: Runner, case: Case, options: argparse.Namespace) -> list[Run]:
    return runner.fastest([
        runner.run(case, ranks, f"{size:,} {case.unit}", case.command(size, options.iterations))
        for size in getattr(options, case.unit) for ranks in options.ranks])


def measure_weak(runner: Runner, case: Case, options: argparse.Namespace) -> list[Run]:
    share = getattr(options, f"{case.unit}_per_rank")
    return runner.fastest([
        runner.run(case, ranks, f"{share:,} {case.unit} a rank",
                   case.command(share * ranks, options.iterations))
        for ranks in options.ranks])


def speedup(run: Run, first: Run) -> float:
    return first.seconds / run.seconds


def weak_efficiency(run: Run, first: Run) -> float:
    """The work that a rank does in a second, relative to the first run's."""
    return speedup(run, first) * (run.size / run.ranks) / (first.size / first.ranks)


def time_table(runs: list[Run], weak: bool) -> str:
    gain = weak_efficiency if weak else speedup
    rows = []
    for series in grouped(runs, lambda run: (run.case, run.series)).values():
        first = series[0]
        for run in series:
            seconds = run.report["seconds"]
            rows.append([
                CASES[run.case].title, f"{run.size:,}", run.ranks,
                rounded(seconds["load"] + seconds["setup"]), rounded(run.seconds),
                f"{run.evaluations}, {run.outcome}", f"{gain(run, first):.2f}",
                f"{gain(run, first) * run.evaluations / first.evaluations:.2f}",
                f"{max(run.peak_mebibytes()):.0f}"])
    return harness.table(
        ["problem", "unknowns or rows", "ranks", "load and setup, s", "solve, s", "evaluations",
         "efficiency" if weak else "speed-up", "the same, an evaluation", "peak MiB a rank"], rows)


def present_strong(runs: list[Run], folder: Path) -> str:
    cases = grouped(runs, lambda run: run.case)
    drawing, panels = harness.figure(*((2, 2) if len(cases) == 4 else (1, len(cases))))
    for axes, (name, of_case) in zip(panels, cases.items()):
        for label, series in grouped(of_case, lambda run: run.series).items():
            axes.plot([run.ranks for run in series], [speedup(run, series[0]) for run in series],
                      marker="o", label=label)
        counts = sorted({run.ranks for run in of_case})
        ideal = [count / counts[0] for count in counts]
        axes.plot(counts, ideal, ":", color="grey", label="ideal")
        axes.set(title=CASES[name].title, ylabel="speed-up of the solve", yscale="log")
        axes.yaxis.set_major_formatter("{x:g}")
        low, high = axes.get_ylim()
        axes.yaxis.set_minor_formatter("{x:g}" if high < 10 * low else "")
        label_ranks(axes, of_case)
        axes.legend()
    save_plot(drawing, folder, "strong")
    return "### Strong scaling\n\n" + time_table(runs, weak=False)


def present_weak(runs: list[Run], folder: Path) -> str:
    drawing, (efficiency, memory) = harness.figure(1, 2)
    for name, series in grouped(runs, lambda run: run.case).items():
        counts = [run.ranks for run in series]
        efficiency.plot(counts, [weak_efficiency(run, series[0]) for run in series], marker="o",
                        label=f"{CASES[name].title}, {series[0].series}")
        memory.plot(counts, [max(run.peak_mebibytes()) for run in series], marker="o")
    efficiency.set(title="Weak scaling", ylabel="efficiency of the solve")
    memory.set(title="The largest rank", ylabel="peak memory, MiB")
    efficiency.legend()
    for axes in (efficiency, memory):
        axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
        label_ranks(axes, runs)
    save_plot(drawing, folder, "weak")
    return "### Weak scaling\n\n" + time_table(runs, weak=True)
