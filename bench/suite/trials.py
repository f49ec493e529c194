"""Runs the solvers on the problems, in worker processes."""
import dataclasses
import multiprocessing
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from bench.suite import solvers, verdicts
from bench.suite.problems.problem import Catalogue, Problem
from bench.suite.referee import Referee
from bench.suite.scaling import Scaling
from bench.suite.verdicts import Verdict


@dataclasses.dataclass
class Trial:
    """One problem from one start."""
    problem: str
    seed: int  # 0 for the published start
    unknowns: int
    bounded: bool
    evaluations: dict[str, int] = dataclasses.field(default_factory=dict)  # of those that solved it
    failures: dict[str, str] = dataclasses.field(default_factory=dict)
    verdicts: dict[str, Verdict] = dataclasses.field(default_factory=dict)  # in place of those two
    zero_in_start: bool = False
    scale: str = "unscaled"
    rescaled: "Trial | None" = None

    @property
    def versions(self) -> list["Trial"]:
        return [self, self.rescaled] if self.rescaled else [self]


@dataclasses.dataclass(frozen=True)
class Plan:
    build: Path
    solvers: Sequence[str]
    seeds: Sequence[int]
    rescale: bool = False
    verdicts: bool = False

    def try_version(self, name: str, problem: Problem, seed: int, scaling: Scaling | None) -> Trial:
        trial = Trial(name, seed, problem.start.size, problem.bounded,
                      zero_in_start=not problem.start.all())
        if scaling:
            trial.scale = f"a = {scaling.factor:.0e}, b = {scaling.offset:.1e}"
        for solver in self.solvers:
            if self.verdicts:
                trial.verdicts[solver] = verdicts.hear(self.build, solver, problem, scaling)
                continue
            referee = Referee(problem)
            reason = solvers.run(self.build, solver, referee, scaling)
            if referee.solved:
                trial.evaluations[solver] = referee.evaluations
            else:
                trial.failures[solver] = "out of evaluations" if referee.finished else reason
        return trial

    def try_start(self, name: str, published: Problem, seed: int) -> Trial:
        problem = published.perturbed(name, seed) if seed else published
        trial = self.try_version(name, problem, seed, None)
        if self.rescale:
            scaling = Scaling.drawn(problem, name, seed)
            trial.rescaled = self.try_version(name, problem, seed, scaling)
        return trial

    def try_problem(self, name: str, make: Callable[[], Problem]) -> list[Trial]:
        try:
            problem = make()
            return [self.try_start(name, problem, seed) for seed in self.seeds]
        except Exception as error:  # the problem's code may be anybody's
            raise ValueError(f"{name}: {type(error).__name__}: {error}") from None

    def run(self, problems: Catalogue, jobs: int) -> Iterator[list[Trial]]:
        # A forked worker would end without finalising MPI.
        workers = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), quieten)
        try:
            yield from workers.map(self.try_problem, problems, problems.values())
        finally:
            workers.shutdown(cancel_futures=True)


def quieten() -> None:
    """Trial points overflow, and L-BFGS-B's Fortran prints whatever it is told."""
    np.seterr(all="ignore")
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
