"""Whether a solver was right to report success, or failure, where it stopped."""
import dataclasses
import math
import sys
from pathlib import Path

import numpy as np

from bench.suite import solvers
from bench.suite.problems.problem import Array, Problem
from bench.suite.referee import MOST_EVALUATIONS, TOLERANCE, Referee
from bench.suite.scaling import Scaling

POLISHERS = [solvers.LBFGSB, solvers.BQNLS_10]
POLISH_EVALUATIONS = 500
FIRST_STEP = 1e-4  # of the size of x
WIDEST_GAP = 1e-6
ROUNDING = 1e3 * sys.float_info.epsilon
OVERSTEP = 1e-9  # L-BFGS-B can pass a bound by a rounding
RULE = (f"Each solver stops by its own default tolerances, or after {MOST_EVALUATIONS} "
        "evaluations. The point that it returns is right if its projected gradient is at most "
        f"{TOLERANCE}. Otherwise L-BFGS-B and bqnls each polish it on the original problem, from a "
        f"short first step, until they meet that rule or have taken {POLISH_EVALUATIONS} "
        "evaluations. The gap is what the better one takes off f, over the whole fall from the "
        "start. The point is wrong if the gap is over 1e-6 and the gain is over 1000 roundings of "
        "f and its offset, or if it is outside the bounds or f is not finite. A success at a wrong "
        "point is false, and so is a failure at a right one.")


@dataclasses.dataclass(frozen=True)
class Verdict:
    success: bool  # as the solver reported
    reason: str
    evaluations: int
    right: bool  # whether the point deserved a success
    gap: float  # 0 if the gradient settles it, and infinite at a point that is not allowed

    @property
    def outcome(self) -> str:
        return (("" if self.success == self.right else "false ")
                + ("success" if self.success else "failure"))


def polish(build: Path, problem: Problem, point: Array, tolerance: float) -> float:
    """The lowest f downhill from the point."""
    value, gradient = problem.evaluate(point)
    slope = problem.projected_gradient(point, gradient)
    step = FIRST_STEP * (float(np.abs([point, problem.start]).max()) or 1)
    # The polishers' own first steps are long enough to land in another basin. In these units f
    # and its slope are 1, and so the first step of either is about 1.
    factor = 1 / step / slope if 0 < slope < math.inf else 1
    scaling = Scaling(factor, 1 - factor * value, np.full_like(point, 1 / step))
    for solver in POLISHERS:
        referee = Referee(dataclasses.replace(problem, start=point), POLISH_EVALUATIONS)
        referee.tolerance = tolerance
        solvers.run(build, solver, referee, scaling)
        value = min(value, referee.lowest)
    return value


def examine(build: Path, problem: Problem, returned: Array,
            offset: float = 0) -> tuple[bool, float]:
    """Whether the point is right, and its gap. All is in the original units."""
    point = np.clip(returned, problem.lower, problem.upper)
    if not (np.isfinite(returned).all() and np.allclose(returned, point, OVERSTEP, OVERSTEP)):
        return False, math.inf
    referee = Referee(problem)
    value = referee.evaluate(point)[0]
    if referee.solved:
        return True, 0
    if not math.isfinite(value):
        return False, math.inf
    lowest = polish(build, problem, point, referee.tolerance)
    first = problem.evaluate(problem.start)[0]
    gain, fall = value - lowest, (first if value < first < math.inf else value) - lowest
    gap = gain / fall if gain else 0
    return gap <= WIDEST_GAP or gain <= ROUNDING * (abs(offset) + abs(value)), gap


def hear(build: Path, solver: str, problem: Problem, scaling: Scaling | None) -> Verdict:
    """Lets the solver stop by itself, and examines the point that it returns."""
    evaluations = 0

    def count(x: Array) -> tuple[float, Array]:
        nonlocal evaluations
        evaluations += 1
        return problem.evaluate_or_nan(x)

    counted = dataclasses.replace(problem, evaluate=count)
    claim = solvers.run_alone(build, solver, scaling.pose(counted) if scaling else counted)
    point = scaling.way_back(problem)(claim.point) if scaling else claim.point
    right, gap = examine(build, problem, point, scaling.offset / scaling.factor if scaling else 0)
    return Verdict(claim.success, claim.reason, evaluations, right, gap)
