"""What the plots of the scaling studies share."""
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from bench.common import harness
from bench.scaling.runs import Run


def label_ranks(axes: Any, runs: Iterable[Run]) -> None:
    counts = sorted({run.ranks for run in runs})
    axes.set_xscale("log")
    axes.set_xticks(counts, [str(count) for count in counts])
    axes.set_xticks([], minor=True)
    axes.set_xlabel("ranks")


def save_plot(drawing: Any, folder: Path, study: str) -> None:
    for suffix in ("svg", "png"):
        harness.save(drawing, folder / f"{study}.{suffix}")
