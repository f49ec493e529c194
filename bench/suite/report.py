"""The tables and the performance profiles of a set of trials."""
import math
import statistics
from collections.abc import Sequence
from pathlib import Path

from bench.common import harness
from bench.common.entrants import DEFAULT
from bench.suite.solvers import PEERS
from bench.suite.trials import Trial

SMALL = 10  # unknowns
WIDEST_RATIO = 32


def rescaled(trials: list[Trial]) -> list[Trial]:
    return [trial.rescaled for trial in trials if trial.rescaled]


def subsets(trials: list[Trial], halves: bool) -> dict[str, list[Trial]]:
    groups = {"all": trials, "bounded": [trial for trial in trials if trial.bounded],
              f"n ≤ {SMALL}": [trial for trial in trials if trial.unknowns <= SMALL]}
    if rescaled(trials):  # a zero tells a solver nothing of its unit
        groups["no zero in start"] = [trial for trial in trials if not trial.zero_in_start]
        groups["a zero in start"] = [trial for trial in trials if trial.zero_in_start]
    if halves:
        groups["A–L"] = [trial for trial in trials if trial.problem.upper() < "M"]
        groups["M–Z"] = [trial for trial in trials if trial.problem.upper() >= "M"]
    return {name: group for name, group in groups.items() if group}


def solved(trials: list[Trial], solver: str) -> int:
    return sum(solver in trial.evaluations for trial in trials)


def mean_ratio(trials: list[Trial], solver: str, peer: str) -> float:
    """The geometric mean over the trials that both solved; NaN if there are none."""
    ratios = [trial.evaluations[solver] / trial.evaluations[peer] for trial in trials
              if {solver, peer} <= trial.evaluations.keys()]
    return statistics.geometric_mean(ratios) if ratios else math.nan


def ratios_to_best(trials: list[Trial], solver: str) -> list[float]:
    """Dolan and Moré's performance ratios, in order, for the trials that the solver solved."""
    return sorted(trial.evaluations[solver] / min(trial.evaluations.values()) for trial in trials
                  if solver in trial.evaluations)


def summary(groups: dict[str, list[Trial]], solvers: Sequence[str]) -> str:
    peers = [peer for peer in PEERS if peer in solvers]
    rows = [[f"{name} ({len(trials)})" if solver == solvers[0] else "", solver,
             solved(trials, solver),
             *(f"{mean_ratio(trials, solver, peer):.2f}".replace("nan", "") for peer in peers)]
            for name, trials in groups.items() for solver in solvers]
    return harness.table(["problems", "solver", "solved", *(f"÷ {peer}" for peer in peers)], rows)


def losses(trials: list[Trial], solvers: Sequence[str]) -> str:
    """Where the default loses to the best of the peers, chosen for each problem."""
    if DEFAULT not in solvers or not set(PEERS) & set(solvers):
        return ""
    ratios, missed = [], []
    for trial in trials:
        counts = [count for solver, count in trial.evaluations.items() if solver in PEERS]
        if counts and DEFAULT in trial.evaluations:
            ratios.append(min(counts) / trial.evaluations[DEFAULT])
        elif counts:
            missed.append(trial.problem)
    return (f"\nOf the {len(ratios)} that {DEFAULT} and a peer both solve, the best peer takes "
            f"fewer evaluations on {sum(ratio < 1 for ratio in ratios)}, and under half on "
            f"{sum(ratio < 0.5 for ratio in ratios)}. Solved only by a peer: "
            f"{', '.join(missed) or 'none'}.\n")


def details(trials: list[Trial], solvers: Sequence[str]) -> str:
    return harness.table(["problem", "start", "unknowns", "bounds", *solvers], [
        [trial.problem, trial.seed, trial.unknowns, "yes" if trial.bounded else "",
         *(trial.evaluations.get(solver) or trial.failures[solver] for solver in solvers)]
        for trial in trials])


def draw_profiles(groups: dict[str, list[Trial]], solvers: Sequence[str], title: str,
                  path: Path) -> None:
    shown = [name for name in ("all", "bounded") if name in groups]
    drawing, panels = harness.figure(1, len(shown))
    for axes, name in zip(panels, shown):
        trials = groups[name]
        for solver in solvers:
            ratios = [ratio for ratio in ratios_to_best(trials, solver) if ratio <= WIDEST_RATIO]
            corners = {ratio: count for count, ratio in enumerate([1, *ratios])}
            corners[WIDEST_RATIO] = len(ratios)
            axes.step(list(corners), [count / len(trials) for count in corners.values()],
                      where="post", label=solver, linestyle="--" if solver in PEERS else "-")
        axes.set_xscale("log", base=2)
        axes.xaxis.set_major_formatter("{x:g}")
        axes.set(title=f"{title}: {name} ({len(trials)})", xlim=(1, WIDEST_RATIO), ylim=(0, 1.01),
                 xlabel="evaluations ÷ the fewest of any solver", ylabel="share solved")
    panels[0].legend(loc="lower right")
    harness.save(drawing, path)
