"""Logistic regression: without restarts, with them, and against the adaptive methods."""
from pathlib import Path

from bench.paper import methods, summary
from bench.paper.methods import Method
from bench.paper.study import Arguments, Series, Study

LAMBDA = 0.1
FIXED_STEP = [methods.NAG, methods.AORHB, methods.TM]


def data_options(study: Study, adult: Path | None) -> Arguments:
    if adult:
        return ["-data", adult, "-categories", "ordinal", "-standardize"]
    return ["-generate", "dense", "-rows", 500 if study.quick else 30162, "-features", 14]


def problem(data: Arguments, regularisation: float = LAMBDA) -> Arguments:
    return ["logistic", *data, "-intercept", 0, "-lambda", regularisation]


def tuned_accelegrad(study: Study, data: Arguments) -> Series:
    """The best of a range of diameters, and of the default, which has no ball."""
    diameters = [] if study.quick else [2 ** (power / 2) for power in range(2, 13)]
    trials = [methods.ACCELEGRAD.plus("-tao_accelegrad_diameter", f"{diameter:.2g}",
                                      label=f"AcceleGrad, D = {diameter:.2g}")
              for diameter in diameters]
    results = study.compare(problem(data), [methods.ACCELEGRAD, *trials])
    return min(results, key=lambda series: series.evaluations)


def restarted(rises: int) -> list[Method]:
    return [method.plus(f"-tao_{method.type}_restart", rises) for method in FIXED_STEP]


def run(study: Study, data: Arguments) -> None:
    def compare(*peers: Method) -> list[Series]:
        return study.compare(problem(data), peers)

    plain = compare(methods.PLAIN, *FIXED_STEP)
    with_restart = compare(methods.PAPER, *restarted(5))
    adaptive = [*compare(methods.PAPER, methods.ADPROXGD, methods.NAGFREE),
                tuned_accelegrad(study, data),
                *compare(methods.TUNED, methods.DEFAULT, methods.LMVM, methods.BQNLS)]

    report = plain[0].runs[0].report
    lipschitz = plain[1].runs[0].history["lipschitz"][-1]
    study.write("## Logistic regression")
    study.write(f"{report['rows']} rows, {report['features']} features, λ = {LAMBDA}, "
                f"L = {lipschitz:.0f}. The start is 0, so there is one run of each method.")

    def beside(peers: list[Method]) -> summary.Column:
        counts = {series.method.type: series.count() for series in compare(*peers)}
        return lambda series: counts.get(series.method.type, "")

    # The paper's L leaves out the logistic function's factor 1/4.
    def with_papers_step(peers: list[Method]) -> summary.Column:
        return beside([method.given(4 * lipschitz, LAMBDA) for method in peers])

    study.write("Without restarts:")
    study.write(summary.counts_table(
        plain, {} if study.quick else {"with 4L": with_papers_step(FIXED_STEP)}))
    study.write("With a restart after five rises in a row:")
    study.write(summary.counts_table(with_restart, {} if study.quick else {
        "with 4L": with_papers_step(restarted(5)), "after every rise": beside(restarted(1))}))
    study.write("Adaptive methods:")
    study.write(summary.counts_table(adaptive))
    summary.show_convergence(study, "logistic", {
        "without restarts": plain, "with restarts": with_restart, "adaptive methods": adaptive})
