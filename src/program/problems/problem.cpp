#include "problems/problem.hpp"

#include "support/collective.hpp"

namespace a2gd {
namespace {

PetscErrorCode evaluateProblem(Tao tao, Vec x, PetscReal* value, Vec gradient, void* problem) {
  return guard(commOf(tao), __func__,
               [&] { *value = static_cast<Problem*>(problem)->evaluate(x, gradient); });
}

}  // namespace

PetscReal Problem::evaluate(Vec x, Vec gradient) {
  return allReduce(commOf(x), evaluateShare(x, gradient));
}

void Problem::attach(Tao tao) {
  A2GD_CALL(TaoSetSolution(tao, createStart()));
  A2GD_CALL(TaoSetObjectiveAndGradient(tao, nullptr, evaluateProblem, this));
  configure(tao);
}

}  // namespace a2gd
