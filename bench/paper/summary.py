"""The tables and plots that most of the experiments share."""
from collections.abc import Callable, Mapping, Sequence

from bench.common import harness, plot_history
from bench.paper.study import Run, Series, Study

Column = Callable[[Series], object]


def early_searches(run: Run) -> float:
    searches = run.history["line_searches"]
    return searches[len(searches) // 4]


def line_searches(series: Series) -> str:
    """All of them, and those in the first quarter of the iterations."""
    if series.method.type not in ("a2gd", "adgd"):
        return ""
    total = series.median(lambda run: run.report["line_searches"])
    return f"{total:.0f} ({series.median(early_searches):.0f})"


def counts_table(results: Sequence[Series], more: Mapping[str, Column] | None = None) -> str:
    columns: dict[str, Column] = {"method": lambda series: series.method.label,
                                  "evaluations": Series.count}
    if any(len(series.runs) > 1 for series in results):
        columns["range"] = Series.spread
    columns["line searches (early)"] = line_searches
    columns.update(more or {})
    return harness.table(list(columns),
                         ([column(series) for column in columns.values()] for series in results))


def show_convergence(study: Study, name: str, panels: Mapping[str, Sequence[Series]],
                     rows: int = 1) -> None:
    """The first seed's residuals against evaluations, and in a second figure against time."""
    for abscissa, suffix in (("evaluations", ""), ("seconds", "_time")):
        drawing, all_axes = harness.figure(rows, len(panels) // rows)
        if len(panels) == 1:
            drawing.set_size_inches(8, 5)
        for axes, (title, results) in zip(all_axes, panels.items()):
            for series in results:
                method = series.method
                plot_history.draw(axes, series.runs[0].history, abscissa, color=method.colour,
                                  linestyle=method.dashes)
            # The slowest run would squeeze all the others against the axis.
            ends = sorted(series.runs[0].history[abscissa][-1] for series in results)
            axes.set_xlim(0, 1.03 * min(ends[-1], 1.5 * ends[-2]))
            axes.set_title(title)
            plot_history.annotate(axes, abscissa, [series.method.label for series in results])
        study.show(drawing, name + suffix)
