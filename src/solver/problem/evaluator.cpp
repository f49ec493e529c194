#include "problem/evaluator.hpp"

#include <cmath>

#include "support/composed.hpp"
#include "support/float_traps.hpp"
#include "terms/term.hpp"

namespace a2gd {
namespace {

struct LocalObjective {
  LocalObjectiveFn* share = nullptr;
  void* context = nullptr;
  Vec shareWantedAt = nullptr;
  bool gaveShare = false;
};

/// Applications mark a point outside their domain with PETSC_INFINITY, which is finite.
double orInfinite(double value) { return value >= PETSC_INFINITY ? kInfinity : value; }

PetscErrorCode sumShares(Tao tao, Vec x, PetscReal* value, Vec gradient, void* context) {
  auto& local = *static_cast<LocalObjective*>(context);
  const bool givesShare = std::exchange(local.shareWantedAt, nullptr) == x;
  PetscCall(local.share(tao, x, value, gradient, local.context));
  local.gaveShare |= givesShare;
  if (givesShare) return PETSC_SUCCESS;
  return guard(commOf(tao), __func__, [&] {
    const QuietArithmetic quiet;
    const double sum = allReduce(commOf(tao), orInfinite(*value));
    *value = sum == kInfinity ? PETSC_INFINITY : sum;
  });
}

}  // namespace

void setLocalObjective(Tao tao, Vec gradient, LocalObjectiveFn* share, void* context) {
  auto& local = composedWith<LocalObjective>(tao, "a2gd::LocalObjective");
  A2GD_CALL(TaoSetObjectiveAndGradient(tao, gradient, sumShares, &local));
  local = {share, context};
}

bool evaluate(Tao tao, Vec x, double& value, Vec gradient, bool takesShare) {
  LocalObjectiveFn* joint = nullptr;
  void* context = nullptr;
  A2GD_CALL(TaoGetObjectiveAndGradient(tao, nullptr, &joint, &context));
  PetscErrorCode (*objective)(Tao, Vec, PetscReal*, void*) = nullptr;
  A2GD_CALL(TaoGetObjective(tao, &objective, nullptr));
  if (objective && !joint) {
    // Where the forward problem has failed, its adjoint must not be asked for.
    A2GD_CALL_BACK(TaoComputeObjective(tao, x, &value));
    value = orInfinite(value);
    if (std::isfinite(value)) A2GD_CALL_BACK(TaoComputeGradient(tao, x, gradient));
    return false;
  }
  LocalObjective absent;
  LocalObjective& local = joint == sumShares ? *static_cast<LocalObjective*>(context) : absent;
  local.shareWantedAt = takesShare ? x : nullptr;
  local.gaveShare = false;
  A2GD_CALL_BACK(TaoComputeObjectiveAndGradient(tao, x, &value, gradient));
  value = orInfinite(value);
  return local.gaveShare;
}

}  // namespace a2gd
