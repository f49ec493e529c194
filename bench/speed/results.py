"""The medians of an entrant's runs, and the tables and the plot that compare entrants."""
import statistics
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bench.common import harness
from bench.common.entrants import Entrants

# Over the tolerance: bound-constrained solvers stop on residuals of their own.
ACCEPTED_EXCESS = 2


@dataclass
class Result:
    seconds: float
    callback_seconds: float
    evaluations: int
    residual: float
    reached: bool
    reason: str

    @classmethod
    def of(cls, runs: list[harness.Report], tolerance: float) -> "Result":
        def median(key: str) -> float:
            # JSON has null for a residual that is not finite.
            values = [run.get(key, 0) for run in runs]
            return float(statistics.median(float("inf") if v is None else v for v in values))

        reason, residual = runs[0].get("reason", ""), median("relative_residual")
        reached = (residual <= ACCEPTED_EXCESS * tolerance if "relative_residual" in runs[0]
                   else all(run["reason"] == "CONVERGED_GTTOL" for run in runs))
        return cls(median("seconds"), median("callback_seconds"), int(median("evaluations")),
                   residual, reached, reason)

    @property
    def own_seconds(self) -> float:
        """For one evaluation: all time outside the callback."""
        return (self.seconds - self.callback_seconds) / self.evaluations


Results = dict[str, Result]
Curves = dict[str, dict[int, float]]  # for each solver, its seconds by the side of the grid


def fastest(results: Results, entrants: Entrants) -> float:
    """The least time of those that converged, or 0 if none did."""
    return min((results[name].seconds for name in entrants if results[name].reached), default=0)


def comparison(title: str, results: Results, peers: Entrants) -> str:
    """Speed is against the fastest peer that converged, and own time against the first scalar."""
    best = fastest(results, peers)
    yardstick = next((name for name in peers if name.endswith("scalar")), None)
    rows = []
    for name, each in results.items():
        row = {"solver": name, "evaluations": each.evaluations or "",
               "seconds": f"{each.seconds:.3g}"}
        if yardstick and each.callback_seconds:
            row["time ÷ callback"] = f"{each.seconds / each.callback_seconds:.2f}"
            row["own ms an evaluation"] = f"{1e3 * each.own_seconds:.3g}"
            row[f"÷ {yardstick}"] = f"{each.own_seconds / results[yardstick].own_seconds:.2f}"
        if each.residual:
            row["residual"] = f"{each.residual:.0e}"
        row["speed"] = (f"failed: {each.reason}" if not each.reached
                        else f"{best / each.seconds:.2f}×" if best else "")
        rows.append(row)
    header = [*max(rows, key=len)]
    return section(title, harness.table(header, [[row.get(key, "") for key in header]
                                                 for row in rows]))


def section(title: str, body: str) -> str:
    return f"### {title}\n\n{body}\n"


def draw_times(axis: Any, title: str, results: Results) -> None:
    shown = {name: each for name, each in results.items() if each.callback_seconds}
    names = list(shown)
    times = [each.seconds if each.reached else 0 for each in shown.values()]
    inside = [each.callback_seconds if each.reached else 0 for each in shown.values()]
    limit = 1.25 * max(times) or 1
    axis.barh(names, times, color=harness.COLOURS[0], label="in the solver")
    axis.barh(names, inside, color=harness.COLOURS[1], label="in the callback")
    for row, each in enumerate(shown.values()):
        axis.text(times[row] + limit / 100, row,
                  f"{each.seconds:.2f} s" if each.reached else "did not converge", va="center")
    axis.set(title=title, xlabel="seconds", xlim=(0, limit))
    axis.grid(False)
    axis.invert_yaxis()
    axis.legend(loc="upper right")


def draw_growth(problems: dict[str, Curves], path: Path) -> None:
    drawing, panels = harness.figure(1, len(problems))
    drawing.set_figwidth(3 * len(problems))
    for axis, (problem, curves) in zip(panels, problems.items()):
        for (label, seconds), marker in zip(curves.items(), "os^"):
            axis.loglog(list(seconds), list(seconds.values()), marker=marker, label=label)
        sides = sorted({side for seconds in curves.values() for side in seconds})
        axis.set_xticks(sides, [f"{side}²" for side in sides])
        axis.minorticks_off()
        axis.sharey(panels[0])
        axis.yaxis.set_major_formatter("{x:g}")
        axis.set(title=problem, xlabel="unknowns")
    panels[0].set_ylabel("seconds")
    panels[0].legend()
    panels[0].autoscale()
    harness.save(drawing, path)
