// The C API, apart from registration.
#include <a2gd/a2gd.h>

#include "problem/evaluator.hpp"
#include "problem/problem_data.hpp"
#include "problem/residual_norm.hpp"
#include "search/a2gd_method.hpp"
#include "search/a2gd_settings.hpp"
#include "support/checks.hpp"
#include "tao/certificate.hpp"
#include "tao/solver.hpp"
#include "terms/term_choice.hpp"

using namespace a2gd;

namespace {

A2gdMethod* a2gdMethodOf(Tao tao) {
  Solver* solver = Solver::of(tao);
  return solver ? dynamic_cast<A2gdMethod*>(&solver->method()) : nullptr;
}

/// A change that throws leaves the settings as they were.
template <class Change>
PetscErrorCode changeSettings(Tao tao, const char* function, Change&& change) {
  return onTao(tao, function, [&] {
    A2gdMethod* method = a2gdMethodOf(tao);
    if (!method) return;
    Settings settings = method->settings();
    change(settings);
    method->setSettings(settings);
  });
}

}  // namespace

PetscErrorCode TaoA2GDSetLocalObjectiveAndGradient(Tao tao, Vec gradient,
                                                   TaoA2GDLocalObjectiveFn* share, void* ctx) {
  return onTao(tao, __func__, [&] {
    if (!share) throw Error("the callback is NULL", PETSC_ERR_ARG_NULL);
    setLocalObjective(tao, gradient, share, ctx);
  });
}

PetscErrorCode TaoA2GDSetStopFlag(Tao tao, const volatile sig_atomic_t* flag) {
  return onTao(tao, __func__, [&] { ProblemData::of(tao).stopFlag = flag; });
}

PetscErrorCode TaoA2GDSetMetric(Tao tao, Mat metric) {
  return onTao(tao, __func__, [&] { ProblemData::of(tao).metric = Owned<Mat>::share(metric); });
}

PetscErrorCode TaoA2GDSetHessianPattern(Tao tao, Mat pattern) {
  return onTao(tao, __func__, [&] {
    if (pattern && !hasSparseType(pattern)) {
      throw Error("the Hessian's pattern must be an AIJ, BAIJ or SBAIJ matrix",
                  PETSC_ERR_ARG_WRONG);
    }
    ProblemData::of(tao).hessianPattern = Owned<Mat>::share(pattern);
  });
}

PetscErrorCode TaoA2GDSetCurvatureBounds(Tao tao, PetscReal lipschitz, PetscReal convexity) {
  return onTao(tao, __func__, [&] {
    if (positive(lipschitz, "L") < nonNegative(convexity, "mu")) {
      throw Error(concat("mu = ", convexity, " exceeds L = ", lipschitz), PETSC_ERR_ARG_OUTOFRANGE);
    }
    ProblemData::of(tao).lipschitz = lipschitz;
    ProblemData::of(tao).convexity = convexity;
  });
}

PetscErrorCode TaoA2GDComputeResidual(Tao tao, Vec x, Vec gradient, PetscReal* value,
                                      PetscReal* residual) {
  return onTao(tao, __func__, [&] {
    const TermChoice& choice = TermChoice::of(tao);
    const std::unique_ptr<Term> term = choice.makeTerm(x, choice.makeBox(x));
    const SeparableTerm* separable = term ? term->separable() : nullptr;
    const Owned<Vec> sum = separable ? separable->leastResidual(x, gradient) : copyOf(gradient);
    if (Vec q = Certificate::of(tao).subgradientAt(x, choice.revision())) {
      A2GD_CALL(VecAXPY(sum, 1, q));
    }
    required(value) = term ? term->value(x) : 0;
    Mat norm = residualNormOf(tao);
    Owned<Vec> scratch;
    required(residual) = norm ? weightedNorm(norm, sum, scratch) : norm2(sum);
  });
}

PetscErrorCode TaoA2GDSetVariant(Tao tao, TaoA2GDVariant variant) {
  return changeSettings(tao, __func__, [=](Settings& settings) {
    settings.variant = static_cast<Variant>(countWithin(variant, "the variant", 0, TAO_A2GD_TUNED));
  });
}

PetscErrorCode TaoA2GDSetInitialLipschitz(Tao tao, PetscReal lipschitz) {
  return changeSettings(tao, __func__, [=](Settings& s) { setInitialLipschitz(s, lipschitz); });
}

PetscErrorCode TaoA2GDSetInitialConvexity(Tao tao, PetscReal convexity) {
  return changeSettings(tao, __func__, [=](Settings& s) { setInitialConvexity(s, convexity); });
}

PetscErrorCode TaoA2GDSetConvexityBound(Tao tao, PetscReal bound) {
  return changeSettings(tao, __func__, [=](Settings& s) { setConvexityBound(s, bound); });
}

PetscErrorCode TaoA2GDSetRadius(Tao tao, PetscReal radius) {
  return changeSettings(tao, __func__, [=](Settings& s) { setRadius(s, radius); });
}

PetscErrorCode TaoA2GDSetMaximumStep(Tao tao, PetscReal length) {
  return changeSettings(tao, __func__, [=](Settings& s) { setLongestStep(s, length); });
}

PetscErrorCode TaoA2GDSetEpsilonSchedule(Tao tao, PetscReal epsilon, PetscInt length) {
  return changeSettings(tao, __func__, [=](Settings& settings) {
    setEpsilon(settings, epsilon);
    setStageLength(settings, length);
  });
}

PetscErrorCode TaoA2GDSetWarmup(Tao tao, TaoA2GDWarmupType type, PetscInt steps) {
  return changeSettings(tao, __func__, [=](Settings& settings) {
    settings.warmupType =
        static_cast<WarmupType>(countWithin(type, "the warm-up's type", 0, TAO_A2GD_WARMUP_ADGD));
    setWarmupSteps(settings, steps);
  });
}

PetscErrorCode TaoA2GDSetReject(Tao tao, PetscBool reject) {
  return changeSettings(tao, __func__, [=](Settings& s) { s.reject = reject != PETSC_FALSE; });
}

PetscErrorCode TaoA2GDSetRestart(Tao tao, PetscInt failures) {
  return changeSettings(tao, __func__, [=](Settings& s) { setRestart(s, failures); });
}

PetscErrorCode TaoA2GDSetMemory(Tao tao, PetscInt pairs) {
  return changeSettings(tao, __func__, [=](Settings& s) { setMemory(s, pairs); });
}

PetscErrorCode TaoA2GDSetMetricRefresh(Tao tao, PetscBool refresh, PetscInt interval) {
  return changeSettings(tao, __func__, [=](Settings& settings) {
    settings.refreshesMetric = refresh != PETSC_FALSE;
    setRefreshInterval(settings, interval);
  });
}

PetscErrorCode TaoA2GDSetMetricSource(Tao tao, TaoA2GDMetricSource source) {
  return changeSettings(tao, __func__, [=](Settings& settings) {
    settings.metricChoice = static_cast<MetricChoice>(
        countWithin(source, "the metric's source", 0, TAO_A2GD_METRIC_NONE));
  });
}

PetscErrorCode TaoA2GDGetPC(Tao tao, PC* pc) {
  return onTao(tao, __func__, [&] {
    A2gdMethod* method = a2gdMethodOf(tao);
    required(pc) = method ? method->lendPc() : nullptr;
  });
}

PetscErrorCode TaoA2GDSetChangeTolerances(Tao tao, PetscReal frtol, PetscReal xrtol) {
  return onTao(tao, __func__, [&] {
    if (Solver* solver = Solver::of(tao)) solver->tolerances().setOnChange(frtol, xrtol);
  });
}

PetscErrorCode TaoA2GDGetChangeTolerances(Tao tao, PetscReal* frtol, PetscReal* xrtol) {
  return onTao(tao, __func__, [&] {
    Solver* solver = Solver::of(tao);
    if (frtol) *frtol = solver ? solver->tolerances().onObjectiveChange() : 0;
    if (xrtol) *xrtol = solver ? solver->tolerances().onMove() : 0;
  });
}

PetscErrorCode TaoA2GDSetCheckpoint(Tao tao, const char* file, PetscReal seconds) {
  return onTao(tao, __func__, [&] {
    if (Solver* solver = Solver::of(tao)) solver->checkpoint().setFile(file ? file : "", seconds);
  });
}

PetscErrorCode TaoA2GDSetResume(Tao tao, const char* file) {
  return onTao(tao, __func__, [&] {
    if (Solver* solver = Solver::of(tao)) solver->checkpoint().setResumeFile(file ? file : "");
  });
}

PetscErrorCode TaoA2GDGetCheckpoint(Tao tao, const char** file, PetscReal* seconds,
                                    const char** resumeFile) {
  return onTao(tao, __func__, [&] {
    static const Checkpoint none;
    Solver* solver = Solver::of(tao);
    const Checkpoint& checkpoint = solver ? solver->checkpoint() : none;
    const auto orNull = [](const std::string& path) {
      return path.empty() ? nullptr : path.c_str();
    };
    if (file) *file = orNull(checkpoint.file());
    if (seconds) *seconds = checkpoint.interval();
    if (resumeFile) *resumeFile = orNull(checkpoint.resumeFile());
  });
}

PetscErrorCode TaoA2GDIsLibraryType(Tao tao, PetscBool* flag) {
  return onTao(tao, __func__, [&] { required(flag) = Solver::of(tao) ? PETSC_TRUE : PETSC_FALSE; });
}

PetscErrorCode TaoA2GDGetStatistics(Tao tao, TaoA2GDStatistics* statistics) {
  return onTao(tao, __func__, [&] {
    const Solver* solver = Solver::of(tao);
    required(statistics) = solver ? solver->statistics() : Statistics();
    const A2gdMethod* method = a2gdMethodOf(tao);
    if (!method || statistics->evaluations > 0) return;
    Vec x = nullptr;
    A2GD_CALL(TaoGetSolution(tao, &x));
    const Settings& settings = method->settings();
    statistics->memory =
        settings.takesMemorySteps() ? MemoryPlan(settings.memory, x ? globalSize(x) : 0).pairs : 0;
  });
}

PetscErrorCode TaoA2GDGetStepCounts(Tao tao, PetscInt* gradient, PetscInt* accelerated,
                                    PetscInt* memory) {
  return onTao(tao, __func__, [&] {
    const Solver* solver = Solver::of(tao);
    const Statistics statistics = solver ? solver->statistics() : Statistics();
    if (gradient) *gradient = statistics.steps.gradient;
    if (accelerated) *accelerated = statistics.steps.accelerated;
    if (memory) *memory = statistics.memory_steps;
  });
}

PetscErrorCode TaoA2GDGetFoundMetric(Tao tao, TaoA2GDMetricOrigin* origin, PetscInt* found,
                                     PetscInt* dropped, PetscInt* probes) {
  return onTao(tao, __func__, [&] {
    const Solver* solver = Solver::of(tao);
    const MetricReport report = solver ? solver->statistics().metric : MetricReport();
    if (origin) *origin = report.origin;
    if (found) *found = report.foundAfter;
    if (dropped) *dropped = report.droppedAfter;
    if (probes) *probes = report.probes;
  });
}

PetscErrorCode TaoA2GDGetMomentumPoint(Tao tao, Vec* y) {
  return onTao(tao, __func__, [&] {
    Solver* solver = Solver::of(tao);
    required(y) = solver ? solver->momentumPoint() : nullptr;
  });
}

PetscErrorCode TaoA2GDGetDiagnosis(Tao tao, const char** text) {
  return onTao(tao, __func__, [&] {
    const Solver* solver = Solver::of(tao);
    required(text) = solver ? solver->diagnosis() : "";
  });
}
