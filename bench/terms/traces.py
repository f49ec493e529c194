"""Runs of a2gd_trace, and what they cost until an objective was reached."""
import math
import shlex
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from bench.common import harness


class Mark(NamedTuple):
    evaluations: float
    seconds: float
    objective: float


NEVER = Mark(math.inf, math.inf, math.inf)


@dataclass(frozen=True)
class Trace:
    marks: list[Mark]  # each with a lower objective than the one before
    evaluations: int = 0
    converged: bool = False

    def reaching(self, objective: float) -> Mark:
        return next((mark for mark in self.marks if mark.objective <= objective), NEVER)


@dataclass(frozen=True)
class Case:
    build: Path
    name: str
    size: int
    seed: int = 1

    def trace(self, options: str) -> Trace:
        output = harness.run([harness.program(self.build, "a2gd_trace"), "-case", self.name,
                              "-size", self.size, "-seed", self.seed, *shlex.split(options)])
        *marks, (_, evaluations, _, reason) = (line.split() for line in output.splitlines())
        return Trace([Mark(*map(float, mark)) for mark in marks], int(evaluations), int(reason) > 0)
