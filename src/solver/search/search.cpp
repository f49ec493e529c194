// Steps. search_start.cpp has the start of a solve.
#include "search/search.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "method/halt.hpp"
#include "search/log_events.hpp"
#include "search/residual_norm.hpp"
#include "support/float_traps.hpp"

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
  to.residualNorm = from.residualNorm;
  to.certified = from.certified;
}

}  // namespace

/// Returns whether h is finite there.
bool Search::evaluate(Point& point) {
  ++statistics_.evaluations;
  watch_.countEvaluation();
  PetscReal value = 0;
  A2GD_CALL_BACK(TaoComputeObjectiveAndGradient(tao_, point.x, &value, point.gradient));
  // Applications mark a point outside their domain with PETSC_INFINITY, which is finite.
  point.value.smooth = value >= PETSC_INFINITY ? kInfinity : value;
  return std::isfinite(point.value.smooth);
}

bool Search::evaluateTrial() {
  PetscInt limit = 0;
  A2GD_CALL(TaoGetMaximumFunctionEvaluations(tao_, &limit));
  if (limit >= 0 && statistics_.evaluations >= limit) throw Halt{Halt::Cause::evaluationLimit};
  return evaluate(work_.trial);
}

Segment Search::makeSegment(const StepKernel::Totals& totals, const Value& from) const {
  const Value& to = work_.trial.value;
  return {totals.sums.segment, totals.sums.momentum, from, to, screen_.noise(from, to)};
}

Segment Search::tryStep(const Step& step) {
  Point& trial = work_.trial;
  {
    const LoggedEvent event(step.move ? Event::memoryPropose : Event::propose, asObject(tao_));
    kernel_->propose(step, work_);
  }
  if (step.rule) trialLength_ = step.rule->length;
  Value from = work_.current.value;
  from.smooth += step.baseChange;
  if (!evaluateTrial()) return makeSegment({}, from);
  if (work_.hasPcMetric()) setup_.metric->apply(trial.gradient, trial.descent);

  const LoggedEvent event(step.move ? Event::memoryMeasure : Event::measure, asObject(tao_));
  StepKernel::Totals totals = kernel_->measure(step, work_, work_.current, trial);
  if (hasLeastResidual()) trial.value.penalty = totals.penalty;
  if (work_.hasPcMetric()) {
    Metric::requirePositive(totals.sums.segment);
    totals.sums.segment.metricStep2 = MetricGap::leastStep2(totals.sums.segment);
    if (step.rule) gap_.complete(*step.rule, totals.sums.segment, totals.sums.momentum);
  }
  return makeSegment(totals, from);
}

Segment Search::tryScreenedStep(const StepRule& rule, SecantPairs* pairs) {
  const Segment segment = tryStep({&rule, nullptr, pairs});
  screen_.observe(segment);
  return segment;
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
  // Where the least residual makes q needless at x, there is one for both points.
  if (!work_.trial.subgradient) std::swap(work_.current.subgradient, work_.trial.subgradient);
}

void Search::acceptPoint(const Segment& segment) {
  advanceTo(segment);
  const SegmentSums& sums = segment.sums();
  Point& point = work_.current;
  point.dualResidual2 = sums.dualResidual2;
  point.certified = true;
  double residual = std::sqrt(sums.residual2);
  if (!hasLeastResidual()) {
    // q = (w - x+) / length has the rounding error of x, magnified: no less can be vouched for.
    const double error = std::numeric_limits<double>::epsilon() * std::sqrt(sums.size2);
    residual = std::max(residual, error / trialLength_);
    if (statistics_.initial_residual == 0)
      statistics_.initial_residual = std::sqrt(segment.momentum().before2);
  }
  point.residualNorm = residualInTaoNorm(point, residual);
  gap_.reset();
  watch_.observe(segment, residual);
}

bool Search::moveUncertified(double residual) {
  if (!evaluateTrial() || !std::isfinite(residual)) return false;
  const double penalty = work_.term->value(work_.trial.x);
  work_.trial.value.penalty = std::isfinite(penalty) ? penalty : work_.current.value.penalty;
  StepKernel::Totals totals;
  totals.sums.segment.step2 = kInfinity;  // unknown, and so not at rounding level
  const Segment segment = makeSegment(totals, work_.current.value);
  advanceTo(segment);
  work_.current.residualNorm = residual;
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
  if (hasLeastResidual()) return weightedNorm(norm, point.residualOrGradient(), weightedResidual_);
  if (!certifiedResidual_) certifiedResidual_ = duplicate(point.x);
  A2GD_CALL(VecWAXPY(certifiedResidual_, 1, point.gradient, point.subgradient));
  return weightedNorm(norm, certifiedResidual_, weightedResidual_);
}

void Search::returnToBest() {
  if (hasBest_) copyPoint(best_, work_.current);
}

}  // namespace a2gd
