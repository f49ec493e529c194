"""ad-GD: its perturbation and Lyapunov function, and its line searches against the classical."""
import itertools
import operator

from bench.common import harness, plot_history
from bench.paper import logistic, methods, summary
from bench.paper.study import Arguments, Series, Study

EVERY_STEP = "-tao_adgd_search_every_step"
RULES = [
    methods.ADGD.plus(label="when p > 0 (ad-GD)", shade=0),
    methods.ADGD.plus(EVERY_STEP, label="when b⁽¹⁾ > 0 (classical)", shade=1),
    methods.ADGD.plus(EVERY_STEP, "-tao_adgd_nesterov", label="Nesterov's criterion", shade=2),
    methods.ADGD.plus("-tao_adgd_bb", label="ad-GD, Barzilai–Borwein", shade=3),
]


def searching_iterations(series: Series) -> str:
    totals = series.runs[0].history["line_searches"]
    return f"{sum(map(operator.gt, totals[1:], totals))} of {len(totals) - 1}"


def decay_bound(first: float, convexity: list[float], lipschitz: list[float]) -> list[float]:
    """E_0 times the running product of 1 / (1 + mu / L)."""
    factors = (1 / (1 + mu / step_constant) for mu, step_constant in zip(convexity, lipschitz))
    return list(itertools.accumulate(factors, operator.mul, initial=first))


def run(study: Study, data: Arguments) -> None:
    problem = logistic.problem(data)
    results = study.compare(problem, RULES)
    accurate = study.run([*problem, *methods.DEFAULT.options, "-tao_gttol", 1e-11])
    history = results[0].runs[0].history
    energy = [objective - accurate.report["objective"] for objective in history["objective"]]
    perturbation = history["perturbation"][1:]
    # A row has the L of its own step, and the mu of the next.
    lipschitz = history["lipschitz"][1:]
    bounds = {
        "μ = λ": decay_bound(energy[0], [logistic.LAMBDA] * len(lipschitz), lipschitz),
        "the estimates μₖ": decay_bound(energy[0], [lipschitz[0], *history["convexity"][1:]],
                                        lipschitz),
    }

    study.write("## ad-GD")
    study.write(summary.counts_table(results, {"iterations that search": searching_iterations}))
    study.write(f"The perturbation lies between {min(perturbation):.3g} and "
                f"{max(perturbation):.3g}, and ends at {perturbation[-1]:.3g}.")
    for name, bound in bounds.items():
        study.write(f"With {name}, Eₖ exceeds its bound in "
                    f"{sum(map(operator.gt, energy, bound))} of {len(lipschitz)} iterations.")

    drawing, (decay, searches) = harness.figure(1, 2)
    decay.semilogy(energy, label="Eₖ = f − min f", color=harness.COLOURS[1])
    decay.semilogy(range(1, len(energy)), [-p for p in perturbation], label="−pₖ",
                   color=harness.COLOURS[2])
    for (name, bound), dashes in zip(bounds.items(), (":", "-")):
        decay.semilogy(bound, label=f"bound with {name}", color="black", linestyle=dashes)
    decay.set_yscale("log", nonpositive="mask")
    decay.set(xlabel="iteration", title="Lyapunov function and perturbation")
    decay.legend()
    for series in results[:2]:
        plot_history.draw(searches, series.runs[0].history, "evaluations",
                          color=series.method.colour)
    plot_history.annotate(searches, "evaluations", [rule.label for rule in RULES[:2]])
    searches.set_title("when to search")
    study.show(drawing, "adgd")
