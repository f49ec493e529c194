#include "cli/owlqn_adapter.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>

#include "support/composed.hpp"

namespace a2gd {
namespace {

struct OwlqnAdapter {
  PetscErrorCode (*smoothPart)(Tao, Vec, PetscReal*, Vec, void*) = nullptr;
  void* context = nullptr;
  PetscReal lambda = 0;
  PetscReal scale = 1;
  PetscInt iterations = 0;
  int failedSearches = 0;
};

// owlqn adds the l1 term to the gradient itself, but expects it in the value.
PetscErrorCode evaluateForOwlqn(Tao tao, Vec x, PetscReal* value, Vec gradient, void* context) {
  const auto& adapter = *static_cast<OwlqnAdapter*>(context);
  PetscReal norm1 = 0;
  PetscFunctionBeginUser;
  PetscCall(adapter.smoothPart(tao, x, value, gradient, adapter.context));
  PetscCall(VecNorm(x, NORM_1, &norm1));
  *value = adapter.scale * (*value + adapter.lambda * norm1);
  PetscCall(VecScale(gradient, adapter.scale));
  PetscFunctionReturn(PETSC_SUCCESS);
}

// Its line search gives up below a fixed step, and owlqn then goes on for ever. In PETSc 3.18 it
// does not count its iterations either.
PetscErrorCode stopOwlqnWhenStuck(Tao tao, void* context) {
  constexpr PetscReal kShortestStep = 0.005;
  constexpr int kMostFailedSearches = 20;
  auto& adapter = *static_cast<OwlqnAdapter*>(context);
  int& failures = adapter.failedSearches;
  PetscReal step = 0;
  PetscFunctionBeginUser;
  PetscCall(TaoSetIterationNumber(tao, adapter.iterations++));
  PetscCall(TaoGetSolutionStatus(tao, nullptr, nullptr, nullptr, nullptr, &step, nullptr));
  failures = step < kShortestStep ? failures + 1 : 0;
  if (failures > kMostFailedSearches)
    PetscCall(TaoSetConvergedReason(tao, TAO_DIVERGED_LS_FAILURE));
  PetscCall(TaoDefaultConvergenceTest(tao, nullptr));
  PetscFunctionReturn(PETSC_SUCCESS);
}

}  // namespace

void adaptOwlqn(Tao tao, PetscReal lambda) {
  auto& adapter = composedWith<OwlqnAdapter>(tao, "a2gd::OwlqnAdapter");
  adapter.lambda = lambda;
  A2GD_CALL(TaoGetObjectiveAndGradient(tao, nullptr, &adapter.smoothPart, &adapter.context));

  // Its first step grows with the scale of the objective, and diverges unless that is near 1.
  Vec x = nullptr;
  A2GD_CALL(TaoGetSolution(tao, &x));
  PetscReal first = 0;
  A2GD_CALL(evaluateForOwlqn(tao, x, &first, duplicate(x), &adapter));
  adapter.scale = 1 / std::max(1.0, std::abs(first));

  const std::string weight = concat(std::setprecision(17), adapter.scale * lambda);
  A2GD_CALL(PetscOptionsSetValue(nullptr, "-tao_owlqn_lambda", weight.c_str()));
  A2GD_CALL(TaoSetObjectiveAndGradient(tao, nullptr, evaluateForOwlqn, &adapter));
  A2GD_CALL(TaoSetConvergenceTest(tao, stopOwlqnWhenStuck, &adapter));
}

}  // namespace a2gd
