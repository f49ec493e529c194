"""A latency and bandwidth model of strong scaling, fed by the saved studies. It measures nothing.

docs/scaling.md states its assumptions.
"""
import argparse
import dataclasses
import math
import sys
from pathlib import Path

from bench.common import harness
from bench.common.entrants import DEFAULT
from bench.scaling.plots import save_plot
from bench.scaling.runs import CASES, Run, grouped, load_runs, rounded

TABLE_RANKS = [10, 100, 1000, 10000]


def tree_rounds(ranks: int) -> int:
    return math.ceil(math.log2(ranks))


@dataclasses.dataclass(frozen=True)
class Network:
    latency: float  # seconds
    bandwidth: float  # bytes a second, for each rank

    def seconds(self, messages: float, size: float) -> float:
        return self.latency * messages + size / self.bandwidth


@dataclasses.dataclass(frozen=True)
class Costs:
    """What one evaluation costs a rank, with the solver's share of work."""
    seconds_per_item: float  # an unknown, or a row
    collectives: float
    collective_bytes: float
    messages: float = 0
    halo_bytes: float = 0  # over the rank's items to the power of halo_growth
    halo_growth: float = 0.5  # as on a planar mesh
    messages_a_round: float = 0  # further ones, of an exchange in stages
    evaluations: float = 1  # relative to the first solver's

    def seconds(self, size: float, ranks: int, network: Network) -> float:
        share = size / ranks
        total = self.seconds_per_item * share
        if ranks > 1:
            rounds = tree_rounds(ranks)
            total += network.seconds(self.messages + rounds * self.messages_a_round,
                                     self.halo_bytes * share**self.halo_growth)
            total += rounds * network.seconds(self.collectives, self.collective_bytes)
        return self.evaluations * total


def seconds_per_item(run: Run) -> float:
    return run.seconds / run.evaluations / (run.size / run.ranks)


def poisson_costs(latency: list[Run], counts: list[Run]) -> dict[str, Costs]:
    """Every solver evaluates the same function, so all share the halo of the counted run."""
    counted = counts[-1]
    halo = counted.per_evaluation("message_bytes") / math.sqrt(counted.size / counted.ranks)
    undelayed = [run for run in latency if run.latency == 0]
    return {run.series: Costs(seconds_per_item(run), run.collectives,
                              run.per_evaluation("collective_bytes"),
                              counted.per_evaluation("messages"), halo,
                              evaluations=run.evaluations / undelayed[0].evaluations)
            for run in undelayed}


def tall_costs(strong: list[Run], counts: list[Run]) -> dict[str, Costs]:
    fullest = max(strong, key=lambda run: (run.size, run.ranks))
    return {DEFAULT: Costs(seconds_per_item(fullest), counts[-1].collectives,
                           counts[-1].per_evaluation("collective_bytes"))}


def wide_costs(strong: list[Run], counts: list[Run]) -> dict[str, Costs]:
    """The features that a rank uses grow more slowly than its rows, by a power that comes from
    the last two counts. With only one count they are taken to grow in proportion."""
    last, growth = counts[-1], 1.0
    sent = last.per_evaluation("message_bytes")
    if len(counts) > 1:
        growth = math.log(counts[-2].per_evaluation("message_bytes") / sent,
                          last.ranks / counts[-2].ranks)
    return {DEFAULT: dataclasses.replace(
        tall_costs(strong, counts)[DEFAULT],
        messages_a_round=last.per_evaluation("messages") / tree_rounds(last.ranks),
        halo_bytes=sent / (last.size / last.ranks)**growth, halo_growth=growth)}


def largest_problem(counts: list[Run]) -> list[Run]:
    """Its parallel runs, in the order of their ranks."""
    largest = max((run.size for run in counts), default=0)
    return sorted((run for run in counts if run.size == largest and run.ranks > 1),
                  key=lambda run: run.ranks)


def gather_costs(folder: Path) -> dict[str, dict[str, Costs]]:
    def saved(study: str, case: str) -> list[Run]:
        return [run for run in load_runs(folder, study) if run.case == case]

    costs = {}
    for name, study, derive in [("poisson", "latency", poisson_costs),
                                ("logistic", "strong", tall_costs), ("wide", "strong", wide_costs)]:
        timed, counts = saved(study, name), largest_problem(saved("counts", name))
        if timed and counts:
            costs[name] = derive(timed, counts)
        else:
            print(f"no model of {name}: it needs the counts and {study} studies of that case in "
                  f"{folder}", file=sys.stderr)
    return costs


def check_against_latency(runs: list[Run]) -> str:
    """From each solver's run with no delay, the model predicts its others. The probe delays a
    whole collective, and no other message."""
    rows = []
    for name, (plain, *delayed) in grouped(runs, lambda run: run.series).items():
        costs = Costs(seconds_per_item(plain), plain.collectives, 0, evaluations=plain.evaluations)
        for run in delayed:
            network = Network(1e-6 * run.latency / tree_rounds(run.ranks), math.inf)
            modelled = costs.seconds(run.size, run.ranks, network)
            rows.append([name, f"{run.latency:g}", rounded(run.seconds), rounded(modelled),
                         f"{modelled / run.seconds - 1:+.0%}"])
    return ("\n### The model against the latency runs\n\n" + harness.table(
        ["solver", "added µs", "measured, s", "modelled, s", "error"], rows)) if rows else ""


def present(folder: Path, options: argparse.Namespace) -> str:
    cases = gather_costs(folder)
    if not cases:
        return ""
    network = Network(1e-6 * options.network_latency, 1e9 * options.network_bandwidth)
    counts = sorted({round(10**(step / 10)) for step in range(41)})
    drawing, panels = harness.figure(1, len(cases))
    rows = []
    for axes, (name, solvers) in zip(panels, cases.items()):
        title = f"{CASES[name].title}, {options.model_size:,} {CASES[name].unit}"
        for solver, costs in solvers.items():
            times = {ranks: 1e3 * costs.seconds(options.model_size, ranks, network)
                     for ranks in counts}
            axes.loglog(counts, list(times.values()), "--", label=solver)
            rows.append([CASES[name].title, solver, rounded(1e9 * costs.seconds_per_item),
                         rounded(costs.collectives), f"{costs.evaluations:.2f}",
                         *(rounded(times[ranks]) for ranks in TABLE_RANKS),
                         f"{times[1] / times[counts[-1]] / counts[-1]:.2f}"])
        axes.set(title=title, xlabel="ranks", ylabel="modelled ms for equal progress")
        axes.legend()
    assumed = f"{options.network_latency:g} µs, {options.network_bandwidth:g} GB/s a rank"
    drawing.suptitle(f"MODEL, not measured: {assumed}")
    save_plot(drawing, folder, "model")
    header = ["problem", "solver", "ns an unknown or row", "collectives", "relative evaluations",
              *(f"{ranks:,} ranks" for ranks in TABLE_RANKS), f"efficiency at {counts[-1]:,}"]
    return (f"### Model, not measured\n\nMilliseconds for the progress of one a2gd evaluation, on "
            f"{options.model_size:,} unknowns or rows, assuming {assumed}.\n\n"
            + harness.table(header, rows) + check_against_latency(load_runs(folder, "latency")))
