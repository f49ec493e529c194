"""PETSc's own tutorials, unmodified, with the plugin loaded. PETSc's log gives the figures.

Each solver's own test decides whether it converged, since a monitor would add to its time.
"""
import csv
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from bench.common import harness
from bench.common.entrants import NO_OPTION, Entrants, light_multigrid, scalar
from bench.speed.results import Curves, Result, Results, comparison, draw_growth, fastest
from bench.speed.studies import GRID_TOLERANCE, whole_field, with_and_without_hessian
from bench.speed.track import Track

TUTORIALS = ("minsurf2", "plate2", "jbearing2")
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


class Heat(NamedTuple):
    """One tutorial on one grid."""
    name: str
    side: int

    @property
    def bounded(self) -> bool:
        return self.name != "minsurf2"

    @property
    def arguments(self) -> list[object]:
        plate = ["-bmx", self.side // 3, "-bmy", self.side // 3, "-bheight", 0.3]
        return ["-mx", self.side, "-my", self.side, *(plate if self.name == "plate2" else [])]

    def title(self, track: Track) -> str:
        return track.title(f"{self.name}, {self.side} × {self.side}")


def heats(track: Track) -> Iterator[Heat]:
    for name in TUTORIALS:
        if (track.settings.build / "bin" / f"a2gd_tutorial_{name}").is_file():
            yield from (Heat(name, side) for side in sorted(track.settings.grid))
        else:
            print(f"no {name}: -DA2GD_TAO_TUTORIALS=FOLDER names PETSc's src/tao", file=sys.stderr)


def race(track: Track, heat: Heat, entrants: Entrants) -> Results:
    runs: dict[str, list[harness.Report]] = {entrant: [] for entrant in entrants}
    for _ in range(track.settings.repeats):
        for entrant, solver in entrants.items():
            if sum(run["seconds"] for run in runs[entrant]) <= SECONDS_EACH:
                runs[entrant].append(run_once(track, heat.name, [*heat.arguments, *solver.split()]))
    return {entrant: Result.of(each, GRID_TOLERANCE) for entrant, each in runs.items()}


def study(track: Track) -> Iterator[str]:
    pc = track.settings.multigrid
    for heat in heats(track):
        results = race(track, heat, whole_field(heat.bounded, pc))
        yield from with_and_without_hessian(heat.title(track), results, heat.bounded, pc)


def found_metric(track: Track) -> Iterator[str]:
    pc = track.settings.multigrid
    newton = {"tron": f"-tao_type tron {light_multigrid('', pc)}",
              "bnls": f"-tao_type bnls {light_multigrid('tao_bnk_', pc)}"}
    differences = {"a2gd, differences": "-tao_type a2gd -tao_a2gd_metric_source differences"}
    curves: dict[str, Curves] = defaultdict(lambda: defaultdict(dict))
    for heat in heats(track):
        tuned = scalar("blmvm" if heat.bounded else "lmvm")
        results = race(track, heat, {**NO_OPTION, **differences, **tuned, **newton})
        for heading, entered, peers in [("tuned L-BFGS", {**NO_OPTION, **differences}, tuned),
                                        ("Newton with the same multigrid", NO_OPTION, newton)]:
            yield comparison(f"{heat.title(track)}: against {heading}",
                             {name: results[name] for name in [*entered, *peers]}, peers)
        for label, names in [("a2gd, default", NO_OPTION), ("(b)lmvm, tuned", tuned),
                             ("Newton with multigrid", newton)]:
            if seconds := fastest(results, names):
                curves[heat.name][label][heat.side] = seconds
    if curves and len(track.settings.grid) > 1 and track.ranks == track.settings.ranks[0]:
        draw_growth(curves, track.settings.output / "metric.svg")
