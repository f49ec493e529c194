"""The races. Each study yields sections of Markdown."""
import itertools
import statistics
from collections.abc import Iterator

from bench.common import harness
from bench.common.entrants import (DEFAULT, NO_OPTION, OURS, Entrants, gradient_peers, newton,
                                   ours, scalar, types)
from bench.speed.results import Result, Results, comparison, draw_times, section
from bench.speed.track import Track

DATA_SETS = {
    "a9a": ["libsvm/a9a"], "mushrooms": ["libsvm/mushrooms"],
    "heart_scale": ["libsvm/heart_scale"], "australian": ["libsvm/australian"],
    "cocoa": ["libsvm/cocoa_small_train.dat"], "adult": ["csv/adult.data"],
    "wdbc": ["csv/wdbc.data", "-label", "2", "-ignore", "1"],
}
LOADS = {"random": "random solution", "source": "f = 1"}
GRID_CASES = {"surface": "Minimal surface", "plate": "Minimal surface over a plate",
              "combustion": "Combustion"}
GRID_TOLERANCE = 1e-5
TRIAD_VECTORS = 3


def mesh(track: Track, case: str) -> list[object]:
    return [case, "-resolution", track.settings.resolution]


def on_mesh(track: Track, name: str) -> str:
    return track.title(f"{name}, h = 1/{track.settings.resolution}")


def memory_traffic(track: Track, results: Results, triad: Result) -> str:
    rows = [[name, f"{TRIAD_VECTORS * results[name].own_seconds / triad.own_seconds:.1f}"]
            for name in [*OURS, *scalar("lmvm")]]
    return section(track.title("Own time against a stream triad"), harness.table(
        ["solver", "vectors that the triad moves in its own time for an evaluation"], rows))


def poisson(track: Track) -> Iterator[str]:
    peers = {**scalar("lmvm"), **types("lmvm", "bqnls", "bncg", "cg")}
    entrants = {**ours(), **peers, "KSPCG": "-race_with ksp -pc_type none",
                "triad": "-race_with triad"}
    drawing, axes = harness.figure(1, 2)
    for (case, load), axis in zip(LOADS.items(), axes):
        results = track.race(mesh(track, case), entrants)
        triad = results.pop("triad")
        title = on_mesh(track, f"Poisson, {load}")
        yield comparison(title, results, peers)
        if case == "random":
            yield memory_traffic(track, results, triad)
        draw_times(axis, title, results)
    if track.ranks == track.settings.ranks[0]:
        harness.save(drawing, track.settings.output / "poisson.svg")


def lean(track: Track) -> Iterator[str]:
    peers = scalar("lmvm", "bqnls")
    entrants = {name: f"{options} -race_lean_callback"
                for name, options in {**NO_OPTION, **ours(), **peers}.items()}
    for case, load in LOADS.items():
        yield comparison(on_mesh(track, f"Poisson with an outside program's callback, {load}"),
                         track.race(mesh(track, case), entrants), peers)


def multigrid(track: Track) -> Iterator[str]:
    pc = track.settings.multigrid
    peers = {f"KSPCG, {pc}": f"-race_with ksp -pc_type {pc}"}
    entrants = {**ours(pc), **peers, "Cholesky": "-race_with cholesky"}
    yield comparison(on_mesh(track, "Poisson with multigrid, set-up included"),
                     track.race(mesh(track, "source"), entrants), peers)


def with_and_without_hessian(title: str, results: Results, bounded: bool, pc: str) -> Iterator[str]:
    for heading, entered, peers in [(f"{title}: gradients alone", ours(), gradient_peers(bounded)),
                                    (f"{title}: with the Hessian", ours(pc), newton(pc))]:
        yield comparison(heading, {name: results[name] for name in [*entered, *peers]}, peers)


def whole_field(bounded: bool, pc: str) -> Entrants:
    return {**ours(), **gradient_peers(bounded), **ours(pc), **newton(pc)}


def nonlinear(track: Track) -> Iterator[str]:
    pc = track.settings.multigrid
    for (case, name), side in itertools.product(GRID_CASES.items(), track.settings.grid):
        bounded = case == "plate"
        results = track.race([case, "-grid", side], whole_field(bounded, pc), GRID_TOLERANCE)
        yield from with_and_without_hessian(track.title(f"{name}, {side} × {side}"), results,
                                            bounded, pc)


def obstacle(track: Track) -> Iterator[str]:
    pc = track.settings.multigrid
    results = track.race(mesh(track, "obstacle"), whole_field(True, pc))
    yield from with_and_without_hessian(on_mesh(track, "Obstacle"), results, True, pc)


def data_sets(track: Track) -> dict[str, list[object]]:
    if not track.settings.data:
        return {f"generated {shape}": ["logistic", "-shape", shape]
                for shape in ("tall", "dense", "wide")}
    return {name: ["logistic", "-data", track.settings.data / path, *options]
            for name, (path, *options) in DATA_SETS.items()}


def logistic(track: Track) -> Iterator[str]:
    peers = types("lmvm", "bqnls")
    rows, ratios = [], []
    for name, case in data_sets(track).items():
        results = track.race(case, {**ours(), **peers}, repeats=1)
        counts = [results[peer].evaluations for peer in peers if results[peer].reached]
        comparable = counts and results[DEFAULT].reached
        if comparable:
            ratios.append(results[DEFAULT].evaluations / min(counts))
        rows.append([name, *(each.evaluations if each.reached else "failed"
                             for each in results.values()),
                     f"{ratios[-1]:.2f}" if comparable else ""])
    if ratios:
        rows.append(["geometric mean", *[""] * 4, f"{statistics.geometric_mean(ratios):.2f}"])
    yield section(track.title("Logistic regression, evaluations, no metric"),
                  harness.table(["data", *OURS, *peers, f"{DEFAULT} ÷ better peer"], rows))


def l1(track: Track) -> Iterator[str]:
    name, data = next(iter(data_sets(track).items()))
    peers = types("owlqn")
    yield comparison(track.title(f"Logistic regression with ℓ₁ on {name}"),
                     track.race([*data, "-lambda", 0, "-l1", 1], {**ours(), **peers}), peers)
