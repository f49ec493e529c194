"""PETSc's own tutorials, unmodified, with the plugin loaded. PETSc's log gives the figures.

Each solver's own test decides whether it converged, since a monitor would add to its time.
"""
import csv
import re
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator

from bench.common import harness
from bench.common.entrants import NO_OPTION, Entrants, light_multigrid, scalar
from bench.speed.results import Result, Results, comparison
from bench.speed.studies import GRID_TOLERANCE, whole_field, with_and_without_hessian
from bench.speed.track import Track

CALLBACK_EVENTS = ("TaoObjectiveEval", "TaoGradientEval", "TaoObjGradEval")
SECONDS_EACH = 6  # after which an entrant drops out of the repeats, as in a race


def run_once(track: Track, name: str, arguments: list[object]) -> harness.Report:
    log = track.settings.output / "log.csv"
    output = harness.run([
        *track.launcher, harness.program(track.settings.build, f"a2gd_tutorial_{name}"), *arguments,
        "-dll_append", track.settings.build.resolve() / "lib" / "liba2gd.so",
        "-tao_gatol", 0, "-tao_grtol", 0, "-tao_gttol", GRID_TOLERANCE, "-tao_max_it", 10000,
        "-tao_max_funcs", 10000, "-tao_converged_reason", "-log_view", f":{log}:ascii_csv"])
    seconds: dict[str, float] = defaultdict(float)
    calls: dict[str, int] = defaultdict(int)
    with log.open(newline="") as file:
        for row in csv.DictReader(file):
            if row["Rank"] == "0" and row["Event Name"] in ("TaoSolve", *CALLBACK_EVENTS):
                seconds[row["Event Name"]] += float(row["Time"])
                calls[row["Event Name"]] += int(row["Count"])
    reason = re.search(r"due to (\w+)", output)
    return {"seconds": seconds["TaoSolve"],
            "callback_seconds": sum(seconds[event] for event in CALLBACK_EVENTS),
            "evaluations": calls["TaoObjGradEval"] + calls["TaoGradientEval"],
            "reason": reason[1] if reason else ""}


def race(track: Track, field: Callable[[bool], Entrants]) -> Iterator[tuple[str, bool, Results]]:
    """Yields each tutorial's title, whether it has bounds, and the results of field(bounded)."""
    side = track.settings.grid
    plate: list[object] = ["-bmx", side // 3, "-bmy", side // 3, "-bheight", 0.3]
    for name, bounded in [("minsurf2", False), ("plate2", True), ("jbearing2", True)]:
        options = plate if name == "plate2" else []
        if not (track.settings.build / "bin" / f"a2gd_tutorial_{name}").is_file():
            print(f"no {name}: -DA2GD_TAO_TUTORIALS=FOLDER names PETSc's src/tao", file=sys.stderr)
            continue
        entrants = field(bounded)
        runs: dict[str, list[harness.Report]] = {entrant: [] for entrant in entrants}
        for _ in range(track.settings.repeats):
            for entrant, solver in entrants.items():
                if sum(run["seconds"] for run in runs[entrant]) <= SECONDS_EACH:
                    runs[entrant].append(run_once(
                        track, name, ["-mx", side, "-my", side, *options, *solver.split()]))
        results = {entrant: Result.of(each, GRID_TOLERANCE) for entrant, each in runs.items()}
        yield track.title(f"{name}, {side} × {side}"), bounded, results


def study(track: Track) -> Iterator[str]:
    pc = track.settings.multigrid
    for title, bounded, results in race(track, lambda bounded: whole_field(bounded, pc)):
        yield from with_and_without_hessian(title, results, bounded, pc)


def found_metric(track: Track) -> Iterator[str]:
    pc = track.settings.multigrid
    newton = {"tron": f"-tao_type tron {light_multigrid('', pc)}",
              "bnls": f"-tao_type bnls {light_multigrid('tao_bnk_', pc)}"}
    differences = {"a2gd, differences": "-tao_type a2gd -tao_a2gd_metric_source differences"}

    def tuned(bounded: bool) -> Entrants:
        return scalar("blmvm" if bounded else "lmvm")

    for title, bounded, results in race(
            track, lambda bounded: {**NO_OPTION, **differences, **tuned(bounded), **newton}):
        for heading, entered, peers in [
                ("tuned L-BFGS", {**NO_OPTION, **differences}, tuned(bounded)),
                ("Newton with the same multigrid", NO_OPTION, newton)]:
            yield comparison(f"{title}: against {heading}",
                             {name: results[name] for name in [*entered, *peers]}, peers)
