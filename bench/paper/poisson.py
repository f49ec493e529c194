"""The Poisson table: how the evaluations grow with the condition number."""
import math
import shutil
import statistics
from collections.abc import Sequence

from bench.common import harness
from bench.paper import methods, summary
from bench.paper.study import Arguments, Series, Study

METHODS = [methods.PAPER, methods.ADPROXGD, methods.NAG, methods.AORHB, methods.TM,
           methods.NAGFREE, methods.TUNED, methods.DEFAULT, methods.LMVM, methods.BQNLS]


def disk(study: Study, gmsh: str | None, resolution: int) -> Arguments:
    if not gmsh:
        return ["-resolution", resolution]
    path = study.out / "runs" / f"disk{resolution}.msh"
    if not path.exists():
        unfinished = path.with_suffix(".part.msh")
        harness.run([gmsh, "-2", "-setnumber", "N", resolution,
                     harness.ROOT / "meshes" / "disk.geo", "-o", unfinished])
        unfinished.replace(path)
    return ["-mesh", path]


def converged_points(kappas: Sequence[float], row: Sequence[Series]) -> list[tuple[float, float]]:
    return [(kappa, series.evaluations) for kappa, series in zip(kappas, row)
            if math.isfinite(series.evaluations)]


def slope(points: Sequence[tuple[float, float]]) -> str:
    """Of the least-squares line through the logarithms."""
    if len(points) < 2:
        return ""
    kappas, counts = ([math.log(value) for value in values] for values in zip(*points))
    return f"{statistics.linear_regression(kappas, counts).slope:.2f}"


def run(study: Study) -> None:
    resolutions = [5, 10] if study.quick else [20, 40, 80, 160]
    gmsh = None if study.quick else shutil.which("gmsh")
    study.write("## Poisson")
    study.write("On Gmsh's meshes of the unit disk." if gmsh else
                "On the built-in disk. A full run uses Gmsh's meshes if `gmsh` is installed.")

    unknowns, kappas, columns = [], [], []
    for resolution in resolutions:
        problem = ["poisson", "-problem", "paper", *disk(study, gmsh, resolution)]
        report = study.run([*problem, "-spectrum", "-tao_max_it", 1]).report
        spectrum = report["spectrum"]
        unknowns.append(report["unknowns"])
        kappas.append(spectrum["condition_number"])
        peers = [method.given(spectrum["largest"], spectrum["smallest"]) for method in METHODS]
        columns.append(study.compare(problem, peers, seeded=True))

    rows: list[Sequence[object]] = [["unknowns", *unknowns, ""],
                                    ["κ", *(f"{kappa:.0f}" for kappa in kappas), ""]]
    drawing, (growth, key) = harness.figure(1, 2)
    for method, row in zip(METHODS, zip(*columns)):
        points = converged_points(kappas, row)
        rows.append([method.label, *map(Series.count, row), slope(points)])
        if points:
            growth.loglog(*zip(*points), marker="o", markersize=3, color=method.colour,
                          linestyle=method.dashes, label=f"{method.label}  {slope(points)}")
    rows.append(["A²GD's range", *(column[0].spread() for column in columns), ""])
    rows.append(["A²GD's line searches (early)",
                 *(summary.line_searches(column[0]) for column in columns), ""])
    study.write(harness.table(["h", *(f"1/{n}" for n in resolutions), "slope"], rows))

    growth.set(xlabel="κ", ylabel="evaluations")
    key.axis("off")
    key.legend(*growth.get_legend_handles_labels(), loc="center left", frameon=False,
               title="method and slope")
    key.get_gridspec().set_width_ratios([2, 1])
    drawing.set_figwidth(7.5)
    study.show(drawing, "poisson_scaling")
    summary.show_convergence(study, "poisson", {f"h = 1/{resolutions[-1]}": columns[-1]})
