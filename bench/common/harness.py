"""What the benchmark scripts share: running the program, its files, tables and the plot style."""
import codecs
import csv
import json
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
NOT_CONVERGED = 2  # the program's exit status

Report = dict[str, Any]
History = dict[str, list[float]]
HISTORY_COLUMNS = ("iteration", "evaluations", "seconds", "objective", "residual", "line_searches",
                   "restarts", "lipschitz", "convexity", "perturbation")

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ["#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#999999"]


def program(build: Path, name: str = "a2gd") -> Path:
    path = build.resolve() / "bin" / name
    if not path.is_file():
        sys.exit(f"{path} does not exist; build it first")
    return path


def run(command: Sequence[object]) -> str:
    """Returns the standard output. Any failure but a solve that did not converge is fatal."""
    words = [str(word) for word in command]
    try:
        done = subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True, text=True,
                              errors="replace", check=False)
    except OSError as error:
        sys.exit(f"cannot run {words[0]}: {error.strerror}")
    if done.returncode not in (0, NOT_CONVERGED):
        sys.exit(f"{shlex.join(words)}\nfailed with status {done.returncode}:\n"
                 f"{done.stderr or done.stdout}")
    return done.stdout


def solve(command: Sequence[object]) -> Report:
    """Runs an a2gd command, with any launcher in front of it, and returns its report."""
    # Under the working directory, which a cluster's nodes share, unlike /tmp.
    with tempfile.TemporaryDirectory(prefix=".a2gd-", dir=".") as folder:
        path = Path(folder).resolve() / "report.json"
        output = run([*command, "-report", path])
        if not path.exists():
            sys.exit(f"{shlex.join(map(str, command))}\nwrote no report:\n{output}")
        return read_report(path)


def read_report(path: Path) -> Report:
    report: Report = json.loads(path.read_text(encoding="utf-8"))
    return report


def read_history(path: Path) -> History:
    """The columns of a -history file by name, also after a spreadsheet has saved it.

    Raises ValueError with the file and the line.
    """
    raw = path.read_bytes()
    is_wide = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    lines = raw.decode("utf-16" if is_wide else "utf-8-sig", errors="replace").splitlines()
    history: History = {}
    for number, line in enumerate(lines, 1):
        try:
            if not history:
                delimiter = max(",;\t", key=line.count)
            row = [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter), [])]
            if not history:
                names = [cell.lower().replace(" ", "_") for cell in row]
                if {"evaluations", "seconds", "residual"} <= set(names):
                    history = {name: [] for name in HISTORY_COLUMNS if name in names}
            elif any(row):
                if len(row) != len(names):
                    raise ValueError(f"expected {len(names)} columns, found {len(row)}")
                for name, column in history.items():
                    cell = row[names.index(name)]
                    column.append(float(cell if delimiter == "," else cell.replace(",", ".")))
        except (ValueError, csv.Error) as error:
            raise ValueError(f"{path}:{number}: {error}") from None
    if not history:
        raise ValueError(f"{path}: not a -history file: no columns evaluations, seconds, residual")
    return history


def table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    """A Markdown table, padded so that it also reads well on a terminal."""
    cells = [[str(cell).replace("|", "\\|") for cell in row] for row in (header, *rows)]
    widths = [max(3, *map(len, column)) for column in zip(*cells)]
    cells.insert(1, ["-" * width for width in widths])
    return "".join("| " + " | ".join(map(str.ljust, row, widths)) + " |\n" for row in cells)


def figure(rows: int = 1, columns: int = 1) -> tuple[Any, list[Any]]:
    """A figure in the project's style, and its axes row by row. It needs no display."""
    import matplotlib
    from matplotlib.figure import Figure

    matplotlib.rcParams.update({
        "axes.prop_cycle": (matplotlib.cycler(linestyle=["-", "--", ":"])
                            * matplotlib.cycler(color=COLOURS)),
        "axes.grid": True, "grid.alpha": 0.25, "axes.spines.top": False,
        "axes.spines.right": False, "axes.titlesize": 10, "font.size": 9, "legend.fontsize": 8,
        "lines.linewidth": 1.3, "svg.fonttype": "none", "svg.hashsalt": "a2gd",
    })
    result = Figure(figsize=(4.4 * columns, 3.3 * rows), constrained_layout=True)
    return result, list(result.subplots(rows, columns, squeeze=False).flat)


def save(drawing: Any, path: Path) -> None:
    """The suffix chooses the format."""
    drawing.savefig(path, dpi=110, metadata={"Date": None} if path.suffix == ".svg" else None)
