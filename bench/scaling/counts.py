"""Answers, traffic and memory on many ranks. Nothing is timed, so ranks may outnumber cores."""
import argparse
import statistics
from pathlib import Path

from bench.common import harness
from bench.scaling.plots import label_ranks, save_plot
from bench.scaling.runs import CASES, Case, Run, Runner, grouped, rounded

FIXED, GROWING = "fixed", "growing"


def measure(runner: Runner, case: Case, options: argparse.Namespace) -> list[Run]:
    """The problem grows with the ranks. The largest is also solved on 1 rank and on the others."""
    share = getattr(options, f"{case.unit}_per_rank")
    growing = [runner.run(case, ranks, GROWING, case.command(share * ranks, options.iterations))
               for ranks in options.ranks]
    largest = growing[-1]
    return growing + [runner.run(case, ranks, FIXED, largest.command)
                      for ranks in sorted({1, *options.ranks} - {largest.ranks})]


def answer_table(runs: list[Run]) -> str:
    rows = []
    for name, of_case in grouped(runs, lambda run: run.case).items():
        largest = max(of_case, key=lambda run: run.ranks)
        same = sorted((run for run in of_case if run.command == largest.command),
                      key=lambda run: run.ranks)
        for run in same:
            objective = run.report["objective"]
            rows.append([CASES[name].title, f"{run.size:,}", run.ranks,
                         f"{run.evaluations}, {run.outcome}", f"{objective:.13g}",
                         f"{abs(objective / same[0].report['objective'] - 1):.1e}",
                         f"{run.report['relative_residual']:.2e}"])
    return harness.table(["problem", "unknowns or rows", "ranks", "evaluations", "objective",
                          "relative to 1 rank", "relative residual"], rows)


def traffic_table(runs: list[Run]) -> str:
    counters = ["messages", "message_bytes", "all_reduces", "other_collectives", "collective_bytes"]
    rows = []
    for run in runs:
        peaks = run.peak_mebibytes()
        at_start = max(rank["start_memory"] for rank in run.probe) / 2**20
        memory = (at_start, statistics.median(peaks), max(peaks))
        rows.append([CASES[run.case].title, f"{run.size:,}", run.ranks,
                     *(rounded(run.per_evaluation(name)) for name in counters),
                     rounded(run.all_messages), rounded(run.all_bytes),
                     *(f"{value:.0f}" for value in memory)])
    return harness.table(
        ["problem", "unknowns or rows", "ranks", "messages", "their bytes", "all-reduces",
         "other collectives", "bytes in collectives", "messages in all", "bytes in all",
         "MiB at start", "peak MiB, median", "peak MiB, largest"], rows)


def plot(runs: list[Run], folder: Path) -> None:
    drawing, panels = harness.figure(2, 2)
    memory, collectives, messages, volume = panels
    for name, series in grouped(runs, lambda run: run.case).items():
        for axes, values in [
                (memory, [max(run.peak_mebibytes()) for run in series]),
                (collectives, [run.collectives for run in series]),
                (messages, [run.all_messages for run in series]),
                (volume, [run.all_bytes for run in series])]:
            axes.plot([run.ranks for run in series], values, marker="o", label=CASES[name].title)
    memory.set_ylabel("peak memory, MiB")
    collectives.set_ylabel("collectives an evaluation")
    messages.set_ylabel("messages in all, an evaluation")
    volume.set_ylabel("bytes in all, an evaluation")
    for axes in panels:
        label_ranks(axes, runs)
        top = 1.05 * axes.get_ylim()[1]
        if axes in (messages, volume):
            axes.set_yscale("symlog", linthresh=1 if axes is messages else 1000)
            top *= 1.5
        axes.set_ylim(0, top)
    memory.legend()
    drawing.suptitle("The busiest rank, as the problem grows with the ranks")
    save_plot(drawing, folder, "counts")


def present(runs: list[Run], folder: Path) -> str:
    growing = [run for run in runs if run.series == GROWING]
    plot(growing, folder)
    return (f"### The same problem on more ranks\n\n{answer_table(runs)}\n"
            "### Traffic and memory in weak scaling\n\n"
            "Traffic is for one evaluation, on the busiest rank. The figures in all include the "
            f"messages that MPI makes of collectives.\n\n{traffic_table(growing)}")
