"""The tables of what the solvers reported, and how often they were wrong."""
import statistics
from collections import Counter
from collections.abc import Sequence

from bench.common import harness
from bench.suite import report
from bench.suite.trials import Trial

LEGEND = ("Successes and failures include the false ones. Evaluations are geometric means, over "
          "all runs and over the true successes.")


def mean(counts: list[int]) -> str:
    # SciPy may answer without an evaluation when every unknown is fixed.
    return f"{statistics.geometric_mean(max(count, 1) for count in counts):.1f}" if counts else ""


def figures(trials: list[Trial], solver: str) -> list[object]:
    verdicts = [trial.verdicts[solver] for trial in trials]
    tally = Counter(verdict.outcome for verdict in verdicts)
    return [tally["success"] + tally["false success"], tally["false success"],
            tally["failure"] + tally["false failure"], tally["false failure"],
            mean([verdict.evaluations for verdict in verdicts]),
            mean([verdict.evaluations for verdict in verdicts if verdict.outcome == "success"])]


def table(groups: dict[str, list[Trial]], solvers: Sequence[str]) -> str:
    return harness.table(
        ["problems", "solver", "successes", "false successes", "failures", "false failures",
         "evaluations", "on true successes"],
        [[f"{name} ({len(trials)})" if solver == solvers[0] else "", solver,
          *figures(trials, solver)] for name, trials in groups.items() for solver in solvers])


def summary(groups: dict[str, list[Trial]], solvers: Sequence[str]) -> str:
    rescaled = {name: report.rescaled(trials) for name, trials in groups.items()}
    if not any(rescaled.values()):
        return table(groups, solvers)
    return f"Unscaled:\n\n{table(groups, solvers)}\nRescaled:\n\n{table(rescaled, solvers)}"


def details(trials: list[Trial], solvers: Sequence[str]) -> str:
    return harness.table(
        ["problem", "start", "unknowns", "bounds", "scale", "solver", "outcome", "evaluations",
         "gap", "reason"],
        [[trial.problem, trial.seed, trial.unknowns, "yes" if trial.bounded else "", version.scale,
          solver, verdict.outcome, verdict.evaluations, f"{verdict.gap:.2g}", verdict.reason]
         for trial in trials for version in trial.versions
         for solver in solvers for verdict in [version.verdicts[solver]]])
