// The C API, apart from registration.
#include <a2gd/a2gd.h>
#include <petsc/private/petscimpl.h>

#include "search/a2gd_method.hpp"
#include "search/a2gd_settings.hpp"
#include "search/residual_norm.hpp"
#include "support/checks.hpp"
#include "tao/solver.hpp"

using namespace a2gd;

namespace {

template <class Body>
PetscErrorCode onTao(Tao tao, const char* function, Body&& body) {
  if (!tao || asObject(tao)->classid != TAO_CLASSID) {
    return guard(PETSC_COMM_SELF, function,
                 [] { throw Error("the first argument is not a Tao", PETSC_ERR_ARG_WRONG); });
  }
  return guard(commOf(tao), function, body);
}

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

template <class T>
T& required(T* output) {
  if (!output) throw Error("an output argument is NULL", PETSC_ERR_ARG_NULL);
  return *output;
}

}  // namespace

PetscErrorCode TaoA2GDSetProx(Tao tao, TaoA2GDProxFn* prox, TaoA2GDValueFn* value, void* ctx) {
  return onTao(tao, __func__, [&] {
    ProblemData& data = ProblemData::of(tao);
    data.setPenalty(prox ? TAO_A2GD_PROX_USER : TAO_A2GD_PROX_NONE, 0, 0, nullptr);
    data.callbacks = {prox, value, ctx};
  });
}

PetscErrorCode TaoA2GDSetL1(Tao tao, PetscReal lambda, Vec weights) {
  return onTao(tao, __func__,
               [&] { ProblemData::of(tao).setPenalty(TAO_A2GD_PROX_L1, lambda, 0, weights); });
}

PetscErrorCode TaoA2GDSetElasticNet(Tao tao, PetscReal lambda, PetscReal ridge, Vec weights) {
  return onTao(tao, __func__, [&] {
    ProblemData::of(tao).setPenalty(TAO_A2GD_PROX_ELASTIC_NET, lambda, ridge, weights);
  });
}

PetscErrorCode TaoA2GDSetL12(Tao tao, PetscReal lambda) {
  return onTao(tao, __func__,
               [&] { ProblemData::of(tao).setPenalty(TAO_A2GD_PROX_L12, lambda, 0, nullptr); });
}

PetscErrorCode TaoA2GDGetProx(Tao tao, TaoA2GDProxType* type, PetscReal* lambda, Vec* weights) {
  return onTao(tao, __func__, [&] {
    const ProblemData& data = ProblemData::of(tao);
    if (type) *type = data.proxType;
    if (lambda) *lambda = data.lambda;
    if (weights) *weights = data.weights;
  });
}

PetscErrorCode TaoA2GDSetMetric(Tao tao, Mat metric) {
  return onTao(tao, __func__, [&] { ProblemData::of(tao).metric = Owned<Mat>::share(metric); });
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
    const ProblemData& data = ProblemData::of(tao);
    const NonsmoothPart part = data.nonsmoothPart(tao, x);
    const Owned<Vec> sum = copyOf(gradient);
    if (part.separable) part.separable->leastResidual(x, gradient, sum);
    if (haveSameLayout(data.certificate.x, x) && haveSameEntries(data.certificate.x, x)) {
      A2GD_CALL(VecAXPY(sum, 1, data.certificate.subgradient));
    }
    const ProximalTerm* term = part.separable ? part.separable.get() : part.general.get();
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

PetscErrorCode TaoA2GDGetPC(Tao tao, PC* pc) {
  return onTao(tao, __func__, [&] {
    A2gdMethod* method = a2gdMethodOf(tao);
    required(pc) = method ? method->metric().pc() : nullptr;
  });
}

PetscErrorCode TaoA2GDIsLibraryType(Tao tao, PetscBool* flag) {
  return onTao(tao, __func__, [&] { required(flag) = Solver::of(tao) ? PETSC_TRUE : PETSC_FALSE; });
}

PetscErrorCode TaoA2GDGetStatistics(Tao tao, TaoA2GDStatistics* statistics) {
  return onTao(tao, __func__, [&] {
    const Solver* solver = Solver::of(tao);
    required(statistics) = solver ? solver->statistics() : TaoA2GDStatistics{};
    if (const A2gdMethod* method = a2gdMethodOf(tao)) {
      const TaoA2GDProxType type = ProblemData::of(tao).proxType;
      const bool isSeparable = type != TAO_A2GD_PROX_L12 && type != TAO_A2GD_PROX_USER;
      statistics->memory = isSeparable ? method->settings().memory : 0;
    }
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
