"""The tables that set each solver's counts on rescaled problems beside its unscaled ones."""
import statistics
from collections.abc import Sequence

from bench.common import harness
from bench.suite import report
from bench.suite.trials import Trial

LEGEND = ("Kept is the share of those solved unscaled that are solved rescaled too. The ratio is "
          "the geometric mean on those of the evaluations rescaled over unscaled.")


def figures(trials: list[Trial], solver: str) -> list[object]:
    unscaled = report.solved(trials, solver)
    ratios = [trial.rescaled.evaluations[solver] / trial.evaluations[solver] for trial in trials
              if solver in trial.evaluations
              and trial.rescaled and solver in trial.rescaled.evaluations]
    return [unscaled, report.solved(report.rescaled(trials), solver),
            f"{len(ratios) / unscaled:.1%}" if unscaled else "",
            f"{statistics.geometric_mean(ratios):.2f}" if ratios else ""]


def summary(groups: dict[str, list[Trial]], solvers: Sequence[str]) -> str:
    return harness.table(
        ["problems", "solver", "solved unscaled", "solved rescaled", "kept", "ratio"],
        [[f"{name} ({len(trials)})" if solver == solvers[0] else "", solver,
          *figures(trials, solver)] for name, trials in groups.items() for solver in solvers])


def details(trials: list[Trial], solvers: Sequence[str]) -> str:
    return harness.table(
        ["problem", "start", "unknowns", "bounds", "zero in start", "scale", *solvers],
        [[trial.problem, trial.seed, trial.unknowns, "yes" if trial.bounded else "",
          "yes" if trial.zero_in_start else "", version.scale,
          *(version.evaluations.get(solver) or version.failures[solver] for solver in solvers)]
         for trial in trials for version in trial.versions])
