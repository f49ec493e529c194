// The one route of a trial step: it is proposed, held within reach, evaluated and measured.
#include <cmath>

#include "search/evaluator.hpp"
#include "search/log_events.hpp"
#include "search/search.hpp"

namespace a2gd {

bool Search::mayEvaluate() const {
  PetscInt limit = 0;
  A2GD_CALL(TaoGetMaximumFunctionEvaluations(tao_, &limit));
  return limit < 0 || statistics_.evaluations < limit;
}

/// Returns whether h may be finite there. With `shares`, a rank's share of h is left in them.
bool Search::evaluateAt(Point& point, Shares* shares) {
  ++statistics_.evaluations;
  watch_.countEvaluation();
  if (evaluate(tao_, point, shares && setup_.takesShares)) {
    shares->smooth = std::exchange(point.value.smooth, 0);
  }
  return std::isfinite(point.value.smooth);
}

void Search::checkProgress() {
  watch_.check();
  if (watch_.suspectsNoise() && mayEvaluate()) {
    if (const auto continuity = confirmObjective()) throw ObjectiveChanged{*continuity};
    if (const auto cause = probeNoise()) throw Halt{*cause};
  }
  if (!mayEvaluate()) throw Halt{Halt::Cause::evaluationLimit};
}

void Search::propose(const Step& step) {
  const LoggedEvent event(step.move ? Event::memoryPropose : Event::propose, asObject(tao_));
  trialIsPreviousX_ = false;
  lastQuery_ = proxQuery(step.rule ? step.rule->length : mappingLength_);
  proxError_ = kernel_->propose(step, work_, lastQuery_);
}

ProxQuery Search::proxQuery(double length) const {
  return {length, work_.inverseMetric, proxAccuracy_.tolerance(length, work_.current.residualNorm)};
}

/// Finds what the pass after an evaluation cannot: a gradient mapping, and what a PC makes.
void Search::completePoint(Point& point) {
  if (point.residual && (hasLeastResidual() ? point.descent != nullptr : mappingLength_ > 0)) {
    // An application's prox may never return from a NaN.
    if (!hasLeastResidual() && !std::isfinite(norm2(point.gradient))) return;
    kernel_->findResidual(work_, point, proxQuery(mappingLength_));
  }
  if (point.descent) setup_.metric->apply(point.residualOrGradient(), point.descent);
}

bool Search::fitResidualTo(double lipschitz) {
  if (hasLeastResidual()) return false;
  const double inSteps = mappingLength_ * lipschitz;
  if (inSteps > 0.5 && inSteps < 5) return false;
  mappingLength_ = 2 / lipschitz;
  completePoint(work_.current);
  return true;
}

void Search::measureInPlace(SecantPairs& pairs) {
  kernel_->measure({nullptr, nullptr, &pairs}, work_, work_.current, work_.current);
}

double Search::spanOf(const Step& step) const {
  if (!step.rule) return step.span;
  return step.rule->pull * gapLength_ + step.rule->length * std::sqrt(work_.current.dualResidual2);
}

double Search::fractionWithinReach(const Step& step) {
  if (!reach_.mayBeExceeded(spanOf(step))) return 1;
  const double length = kernel_->distance(work_);
  if (length <= reach_.limit()) return 1;
  return std::isfinite(length) ? 0.95 * reach_.limit() / length : 1e-10;
}

Segment Search::evaluateAndMeasure(const Step& step) {
  Point& trial = work_.trial;
  Value from = work_.current.value;
  from.smooth += step.baseChange;
  Shares shares;
  if (!evaluateAt(trial, &shares)) return makeSegment({}, from);
  if (step.pairs || trial.descent) {
    completePoint(trial);
    if (trial.descent) setup_.metric->testSymmetry(work_.current, trial);
  }

  const LoggedEvent event(step.move ? Event::memoryMeasure : Event::measure, asObject(tao_));
  const double share = shares.smooth;
  if (setup_.vote) shares = setup_.vote();
  shares.smooth = share;
  StepKernel::Totals totals = kernel_->measure(step, work_, work_.current, trial, shares);
  votes_ = totals.shares;
  trial.value.smooth += totals.shares.smooth;
  if (hasLeastResidual()) trial.value.penalty = totals.penalty;
  SegmentSums& sums = totals.sums.segment;
  if (work_.hasPcMetric() && std::isfinite(trial.value.smooth)) {
    Metric::requirePositive(sums);
    sums.metricStep2 = MetricGap::leastStep2(sums);
    if (step.rule) gap_.complete(*step.rule, sums, totals.sums.momentum);
  }
  if (!hasLeastResidual() && (step.rule || step.move) && step.shift == 0) judgeProx(sums);
  return makeSegment(totals, from);
}

// x+ minimises g + |. - w|^2 / (2 length), so g(x+) - g(x) <= <q, dx> + |dx|^2 / (2 length).
void Search::judgeProx(const SegmentSums& sums) {
  const Value &from = work_.current.value, &to = work_.trial.value;
  const double excess = to.penalty - from.penalty - sums.penaltySlope -
                        sums.metricStep2 / (2 * lastQuery_.step) - TrialScreen().noise(from, to);
  if (std::isfinite(excess) &&
      proxAccuracy_.observe(excess, proxError_, lastQuery_.tolerance, work_.term->isIterative())) {
    watch_.countProxFault();
  }
}

Segment Search::makeSegment(const StepKernel::Totals& totals, const Value& from) const {
  const Value& to = work_.trial.value;
  return {totals.sums.segment, totals.sums.momentum, from, to,
          screen_.noise(from, to) + proxAccuracy_.noise()};
}

Segment Search::observe(const Step& step, const Segment& segment) {
  if (segment.isFinite() && segment.defiesConvexity() && mayEvaluate()) {
    if (const auto continuity = confirmObjective()) throw ObjectiveChanged{*continuity};
  }
  watch_.observeTrial(segment);
  if (segment.isFinite()) reach_.observe(segment, spanOf(step));
  return segment;
}

}  // namespace a2gd
