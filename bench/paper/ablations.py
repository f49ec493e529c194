"""How much A2GD's parameters matter, on the logistic regression."""
from bench.common import harness
from bench.paper import logistic, methods, summary
from bench.paper.methods import PAPER, Method
from bench.paper.study import Arguments, Series, Study

WARMUP_STEPS = 10


def cold(convexity: float, radius: float, label: str, shade: int) -> Method:
    return PAPER.plus("-tao_a2gd_warmup_steps", 0, "-tao_a2gd_mu0", convexity,
                      "-tao_a2gd_radius", radius, label=label, shade=shade)


def parameter_sweeps(study: Study, warm: harness.History) -> dict[str, list[Method]]:
    """mu_0 and R move away from what our warm-up finds, and from the values in the paper."""
    end = min(WARMUP_STEPS, len(warm["residual"]) - 1)
    convexity = min(warm["lipschitz"][1:end + 1])
    radius = 100 * warm["residual"][end] / convexity
    powers = [0, 3] if study.quick else [0, 1, 2, 3]
    sweeps = {}
    for mu, r in [(convexity, radius)] + ([] if study.quick else [(0.01, 1)]):
        sweeps[f"μ₀, with R = {r:.3g} and no warm-up"] = [
            cold(mu / 10 ** i, r, f"{mu / 10 ** i:.3g}", i) for i in powers]
        sweeps[f"R, with μ₀ = {mu:.3g} and no warm-up"] = [
            cold(mu, r * 10 ** i, f"{r * 10 ** i:.3g}", i) for i in powers]
    sweeps["ε / μ₀"] = [PAPER.plus("-tao_a2gd_epsilon", f"1e-{i}", label=f"1e-{i}", shade=i - 4)
                        for i in ([4, 8] if study.quick else range(4, 9))]
    sweeps["warm-up"] = [PAPER.plus(label="AdProxGD"),
                         PAPER.plus("-tao_a2gd_warmup_type", "adgd", label="ad-GD", shade=1),
                         PAPER.plus("-tao_a2gd_warmup_steps", 0, label="none", shade=2)]
    return sweeps


def run(study: Study, data: Arguments) -> None:
    problem = logistic.problem(data)
    warm = study.run([*problem, *PAPER.options]).history
    panels: dict[str, list[Series]] = {
        title: study.compare(problem, sweep)
        for title, sweep in parameter_sweeps(study, warm).items()}
    panels["λ"] = [
        study.compare(logistic.problem(data, weight), [PAPER.plus(label=f"{weight:g}", shade=i)])[0]
        for i, weight in enumerate([0.01, 100] if study.quick else [0.01, logistic.LAMBDA, 1, 100])]
    nag, plain = study.compare(problem, [methods.NAG, methods.PLAIN])
    panels["adaptive parameters: 0, 1, 2"] = [nag, logistic.tuned_accelegrad(study, data), plain]

    study.write("## Ablations")
    study.write(harness.table(["varied", "evaluations"], (
        [title, "; ".join(f"{series.method.label}: {series.count()}" for series in results)]
        for title, results in panels.items())))
    summary.show_convergence(study, "ablations", panels, rows=2)
