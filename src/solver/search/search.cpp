// Steps. search_start.cpp has the start of a solve.
#include "search/search.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "method/halt.hpp"
#include "search/log_events.hpp"
#include "search/residual_norm.hpp"

namespace a2gd {
namespace {

void copyPoint(const Point& from, Point& to) {
  const auto copy = [](Vec source, Owned<Vec>& target) {
    if (!source) return;
    if (!target) target = duplicate(source);
    A2GD_CALL(VecCopy(source, target));
  };
  copy(from.x, to.x);
  copy(from.gradient, to.gradient);
  copy(from.subgradient, to.subgradient);
  to.value = from.value;
  to.residual = from.residual;
  to.certified = from.certified;
}

}  // namespace

double Search::evaluate(Point& point) {
  PetscInt locksBefore = 0;
  A2GD_CALL(VecLockGet(point.x, &locksBefore));
  ++statistics_.evaluations;
  watch_.countEvaluation();
  PetscReal value = 0;
  const PetscErrorCode code = TaoComputeObjectiveAndGradient(tao_, point.x, &value, point.gradient);
  if (code != PETSC_SUCCESS) {
    // TAO leaves x locked when a callback fails, and x may be the application's vector.
    PetscInt locks = 0;
    A2GD_CALL(VecLockGet(point.x, &locks));
    for (; locks > locksBefore; --locks) A2GD_CALL(VecLockReadPop(point.x));
  }
  A2GD_CALL(code);
  // Applications mark a point outside their domain with PETSC_INFINITY, which is finite.
  point.value.smooth = value >= PETSC_INFINITY ? kInfinity : value;
  return point.value.smooth;
}

/// Returns whether h is finite there.
bool Search::evaluateTrial() {
  PetscInt limit = 0;
  A2GD_CALL(TaoGetMaximumFunctionEvaluations(tao_, &limit));
  if (limit >= 0 && statistics_.evaluations >= limit) throw Halt{Halt::Cause::evaluationLimit};
  if (!std::isfinite(evaluate(work_.trial))) return false;
  if (work_.trial.descent) setup_.metric->apply(work_.trial.gradient, work_.trial.descent);
  return true;
}

Segment Search::makeSegment(const StepSums& sums, const Value& from) const {
  if (work_.trial.descent && std::isfinite(sums.residual2 + sums.dualResidual2)) {
    Metric::requirePositive(sums);
  }
  const Value to{work_.trial.value.smooth, sums.penalty};
  return {sums, from, to, screen_.noise(from, to)};
}

Segment Search::tryStep(const StepRule& rule) {
  const Segment segment = tryUnscreenedStep(rule);
  screen_.observe(segment);
  return segment;
}

Segment Search::tryUnscreenedStep(const StepRule& rule) {
  {
    const LoggedEvent event(Event::propose, asObject(tao_));
    kernel_->propose(rule, work_);
  }
  trialLength_ = rule.length;
  StepSums sums;
  if (evaluateTrial()) {
    const LoggedEvent event(Event::measure, asObject(tao_));
    sums = kernel_->measure(rule, work_);
    if (work_.trial.descent) gap_.complete(rule, sums);
  }
  return makeSegment(sums, work_.current.value);
}

Segment Search::tryMemoryStep(SecantPairs& pairs, const Combination& move, double shift, int kept,
                              const Value& base) {
  {
    const LoggedEvent event(Event::memoryPropose, asObject(tao_));
    pairs.propose(move, work_);
  }
  StepSums sums;
  if (evaluateTrial()) {
    const LoggedEvent event(Event::memoryMeasure, asObject(tao_));
    pairs.measure(work_, shift, kept);
    sums = pairs.stepSums();
    sums.step2 = hasMetric() ? MetricGap::leastStep2(sums) : sums.euclideanStep2;
  }
  return makeSegment(sums, base);
}

void Search::rememberIfBest(const Segment& segment) {
  if (hasBest_) {
    hasBest_ = segment.value().total() > best_.value.total();
  } else if (segment.objectiveChange() > segment.noise() && work_.current.certified) {
    copyPoint(work_.current, best_);
    hasBest_ = true;
  }
}

void Search::advanceTo(const Segment& segment) {
  if (setup_.keepsBest) rememberIfBest(segment);
  std::swap(work_.current, work_.trial);
  if (work_.separable) std::swap(work_.current.subgradient, work_.trial.subgradient);
  work_.current.value = segment.value();
}

void Search::acceptPoint(const Segment& segment) {
  advanceTo(segment);
  const StepSums& sums = segment.sums();
  Point& point = work_.current;
  point.dualResidual2 = sums.dualResidual2;
  point.certified = true;
  double residual = std::sqrt(sums.residual2);
  if (work_.general) {
    // q = (w - x+) / length has the rounding error of x, magnified: no less can be vouched for.
    const double error = std::numeric_limits<double>::epsilon() * std::sqrt(sums.size2);
    residual = std::max(residual, error / trialLength_);
    if (statistics_.initial_residual == 0) statistics_.initial_residual = std::sqrt(sums.before2);
  }
  point.residual = residualInTaoNorm(point, residual);
  gap_.reset();
  watch_.observe(segment, residual);
}

bool Search::moveUncertified(double residual) {
  if (!evaluateTrial() || !std::isfinite(residual)) return false;
  StepSums sums;
  sums.penalty = work_.proximalTerm()->value(work_.trial.x);
  if (!std::isfinite(sums.penalty)) sums.penalty = work_.current.value.penalty;
  sums.euclideanStep2 = kInfinity;  // unknown, and so not at rounding level
  const Segment segment = makeSegment(sums, work_.current.value);
  advanceTo(segment);
  work_.current.residual = residual;
  work_.current.certified = false;
  watch_.observe(segment, residual);
  return true;
}

void Search::accept(const Segment& segment) {
  acceptPoint(segment);
  std::swap(work_.y, work_.trialY);
  gap_.advance(true);
}

void Search::acceptMomentum() {
  std::swap(work_.y, work_.trialY);
  gap_.advance(false);
}

void Search::dropMomentum() {
  A2GD_CALL(VecCopy(work_.current.x, work_.y));
  gap_.reset();
}

void Search::scaleMomentum(double factor) {
  A2GD_CALL(VecAXPBY(work_.y, 1 - factor, factor, work_.current.x));
  gap_.scale(factor);
}

double Search::residualInTaoNorm(const Point& point, double euclidean) {
  Mat norm = residualNormOf(tao_);
  if (!norm) return euclidean;
  if (isComposite() && !residual_) residual_ = duplicate(point.x);
  if (work_.separable) work_.separable->leastResidual(point.x, point.gradient, residual_);
  if (work_.general) A2GD_CALL(VecWAXPY(residual_, 1, point.gradient, point.subgradient));
  return weightedNorm(norm, isComposite() ? residual_ : point.gradient, weightedResidual_);
}

void Search::publish() {
  Point& point = work_.current;
  if (point.x == setup_.solution) return;
  A2GD_CALL(VecCopy(point.x, work_.trial.x));
  A2GD_CALL(VecCopy(point.gradient, work_.trial.gradient));
  std::swap(point.x, work_.trial.x);
  std::swap(point.gradient, work_.trial.gradient);
}

Vec Search::snapshot() {
  A2GD_CALL(VecCopy(work_.current.x, work_.trial.x));
  return work_.trial.x;
}

void Search::returnToBest() {
  if (hasBest_) copyPoint(best_, work_.current);
}

}  // namespace a2gd
