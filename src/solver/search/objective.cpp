#include "search/objective.hpp"

#include <cmath>

#include "method/halt.hpp"
#include "problem/evaluator.hpp"

namespace a2gd {
namespace {

double flopsSoFar() {
  PetscLogDouble flops = 0;
  A2GD_CALL(PetscGetFlops(&flops));
  return flops;
}

}  // namespace

void Objective::begin(const Setup& setup) {
  setup_ = setup;
  votes_ = {};
  isInDoubt_ = false;
  gradientChange_.reset();
}

bool Objective::mayEvaluate(PetscInt count) const {
  PetscInt limit = 0;
  A2GD_CALL(TaoGetMaximumFunctionEvaluations(tao_, &limit));
  return limit < 0 || statistics_.evaluations <= limit - count;
}

bool Objective::evaluate(Point& point) {
  ++statistics_.evaluations;
  lastX_ = point.x;
  const double before = flopsSoFar();
  a2gd::evaluate(tao_, point.x, point.value.smooth, point.gradient, false);
  flops_ = flopsSoFar() - before;
  return std::isfinite(point.value.smooth);
}

std::optional<Shares> Objective::evaluateShare(Point& point) {
  ++statistics_.evaluations;
  lastX_ = point.x;
  double& value = point.value.smooth;
  const bool isShare = a2gd::evaluate(tao_, point.x, value, point.gradient, setup_.takesShares);
  if (!isShare && !std::isfinite(value)) return std::nullopt;
  Shares shares = setup_.vote ? setup_.vote() : Shares();
  if (isShare) shares.smooth = std::exchange(value, 0);
  return shares;
}

void Objective::complete(Point& point, const Shares& totals) {
  votes_ = totals;
  point.value.smooth += totals.smooth;
}

void Objective::takeVotes() {
  if (!setup_.vote) return;
  votes_ = setup_.vote();
  allReduceInPlace(commOf(tao_), reinterpret_cast<double*>(&votes_),
                   sizeof(Shares) / sizeof(double));
}

std::optional<double> Objective::findChange(Point& point) {
  if (!std::exchange(isInDoubt_, false)) return std::nullopt;
  provide(gradientChange_, true, point.x);
  A2GD_CALL(VecCopy(point.gradient, gradientChange_));
  const Value before = point.value;
  const double size = norm2(point.gradient);
  if (!evaluate(point)) throw Halt{Ending::notFiniteAtStart};
  A2GD_CALL(VecAXPY(gradientChange_, -1, point.gradient));
  const double change = norm2(gradientChange_), rise = point.value.smooth - before.smooth;
  if (change <= 1e-12 * size && std::abs(rise) <= noise_.between(before, point.value)) {
    return std::nullopt;
  }
  return change;
}

}  // namespace a2gd
