#include "problems/problem.hpp"

#include <a2gd/a2gd.h>

#include "support/collective.hpp"

namespace a2gd {
namespace {

PetscErrorCode evaluateProblem(Tao tao, Vec x, PetscReal* share, Vec gradient, void* problem) {
  return guard(commOf(tao), __func__,
               [&] { *share = static_cast<Problem*>(problem)->evaluateShare(x, gradient); });
}

}  // namespace

PetscReal Problem::evaluate(Vec x, Vec gradient) {
  return allReduce(commOf(x), evaluateShare(x, gradient));
}

void Problem::attach(Tao tao) {
  A2GD_CALL(TaoSetSolution(tao, createStart()));
  A2GD_CALL(TaoA2GDSetLocalObjectiveAndGradient(tao, nullptr, evaluateProblem, this));
  configure(tao);
}

}  // namespace a2gd
