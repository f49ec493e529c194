"""Runs races: every entrant in one process, with the same callback."""
import argparse
import json
import shlex
from collections.abc import Sequence
from typing import Optional

from bench.common import harness
from bench.common.entrants import Entrants
from bench.speed.results import Result, Results


class Track:
    def __init__(self, settings: argparse.Namespace, ranks: int) -> None:
        self.settings = settings
        self.ranks = ranks
        self.launcher = [*shlex.split(settings.launcher), ranks]

    def title(self, text: str) -> str:
        return f"{text}, {self.ranks} rank{'s' * (self.ranks > 1)}"

    def race(self, case: Sequence[object], entrants: Entrants, tolerance: float = 1e-6,
             repeats: Optional[int] = None) -> Results:
        listing = self.settings.output / "entrants.txt"
        listing.write_text("".join(line + "\n" for line in entrants.values()))
        output = harness.run([*self.launcher, harness.program(self.settings.build, "a2gd_race"),
                              "-case", *case, "-entrants", listing, "-tolerance", tolerance,
                              "-repeats", repeats or self.settings.repeats])
        runs = [json.loads(line) for line in output.splitlines() if line.startswith("{")]
        return {name: Result.of([run for run in runs if run["entrant"] == index], tolerance)
                for index, name in enumerate(entrants)}
