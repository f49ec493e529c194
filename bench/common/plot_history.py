"""Plots the residual in files written by -history, against evaluations and against time."""
import argparse
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from bench.common import harness

SEARCH_MARK = {"linestyle": "none", "marker": "o", "markersize": 3.5, "markeredgecolor": "black",
               "markeredgewidth": 0.5}
SEARCH_LABEL = "line search"


def draw(axes: Any, history: harness.History, abscissa: str, **style: str) -> None:
    """One curve, relative to its first residual, with a dot on each iteration that searched."""
    first = history["residual"][0]
    residuals = [value / first if first > 0 else value for value in history["residual"]]
    # A long run that oscillates fills a band, so it lies behind the shorter ones.
    (line,) = axes.plot(history[abscissa], residuals, zorder=2 + 1 / len(residuals),
                        linewidth=1.2 if len(residuals) < 300 else 0.8, **style)
    totals = history.get("line_searches", [])
    searched = [i for i in range(1, len(totals)) if totals[i] > totals[i - 1]]
    if searched:
        axes.plot([history[abscissa][i] for i in searched], [residuals[i] for i in searched],
                  color=line.get_color(), label=SEARCH_LABEL, zorder=4, **SEARCH_MARK)


def annotate(axes: Any, abscissa: str, labels: Sequence[str]) -> None:
    """Scales and labels the axes, and names the curves in the order of drawing."""
    curves = [line for line in axes.lines if line.get_label() != SEARCH_LABEL]
    # Matplotlib would read $ as the start of a formula, and drop a label that begins with _.
    names = [("\u200b" if label.startswith("_") else "") + label.replace("$", r"\$")
             for label in labels]
    if len(curves) < len(axes.lines):
        curves += axes.plot([], [], color="white", **SEARCH_MARK)
        names.append(SEARCH_LABEL)
    axes.set_yscale("log", nonpositive="mask")
    axes.set(xlabel=abscissa, ylabel="residual / first residual")
    axes.legend(curves, names, loc="upper right", labelspacing=0.2, edgecolor="none")


def plot(paths: Sequence[Path], output: Path) -> None:
    histories = [harness.read_history(path) for path in paths]
    for path, history in zip(paths, histories):
        if not history["residual"]:
            raise ValueError(f"{path}: no rows below the header")
    labels = [path.stem for path in paths]
    if len(set(labels)) < len(labels):
        labels = [str(path) for path in paths]
    drawing, all_axes = harness.figure(1, 2)
    for axes, abscissa in zip(all_axes, ("evaluations", "seconds")):
        for history in histories:
            draw(axes, history, abscissa)
        annotate(axes, abscissa, labels)
    with tempfile.TemporaryDirectory(prefix=".a2gd-", dir=output.parent) as folder:
        unfinished = Path(folder) / output.name
        harness.save(drawing, unfinished)
        unfinished.replace(output)


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev plot", description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument("--output", type=Path, default=Path("history.png"), metavar="FILE",
                        help="a .png, .svg or .pdf file (default: history.png)")
    arguments = parser.parse_args()
    if arguments.output.suffix.lower() not in (".png", ".svg", ".pdf"):
        parser.error("--output must end in .png, .svg or .pdf")
    if not arguments.output.parent.is_dir():
        parser.error(f"--output: {arguments.output.parent} is not a directory")
    try:
        plot(arguments.files, arguments.output)
    except OSError as error:
        sys.exit(f"plot: {error.filename2 or error.filename}: {error.strerror}")
    except ValueError as error:
        sys.exit(f"plot: {error}")
    print(f"Wrote {arguments.output}")


if __name__ == "__main__":
    main()
