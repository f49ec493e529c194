#include "search/trials.hpp"

#include <cmath>

#include "search/log_events.hpp"

namespace a2gd {

bool Trials::fit(Vec model, bool fuses) {
  const bool wasFused = isFused();
  kernel_.emplace(model, fuses, geometry_);
  return wasFused != isFused();
}

void Trials::propose(const Step& step) {
  const LoggedEvent event(step.move ? Event::memoryPropose : Event::propose, asObject(tao_));
  iterates_.takeTrial();
  const ProxQuery query = certifier_.queryFor(step.rule ? step.rule->length : mappingLength_,
                                              geometry_.inverseDiagonal());
  certifier_.recordProx(query, kernel_->propose(step, work_, query));
}

double Trials::spanOf(const Step& step) const {
  if (!step.rule) return step.span;
  return step.rule->pull * geometry_.gap().length() +
         step.rule->length * std::sqrt(work_.current.dualResidual2);
}

double Trials::fractionWithinReach(const Step& step) {
  const Reach& reach = geometry_.reach();
  if (!reach.mayBeExceeded(spanOf(step))) return 1;
  const double length = kernel_->distance(work_);
  if (length <= reach.limit()) return 1;
  return std::isfinite(length) ? 0.95 * reach.limit() / length : 1e-10;
}

Segment Trials::measure(const Step& step) {
  const Point& current = work_.current;
  Point& trial = work_.trial;
  Value from = current.value;
  from.smooth += step.baseChange;
  judge_.countEvaluation();
  const std::optional<Shares> shares = objective_.evaluateShare(trial);
  if (!shares) return makeSegment({}, from);
  if (step.pairs || trial.descent) complete(trial);
  if (trial.descent) {
    geometry_.symmetry().observe(current.residualOrGradient(), current.descent,
                                 trial.residualOrGradient(), trial.descent);
  }

  const LoggedEvent event(step.move ? Event::memoryMeasure : Event::measure, asObject(tao_));
  StepKernel::Totals totals = kernel_->measure(step, work_, current, trial, *shares);
  objective_.complete(trial, totals.shares);
  if (work_.hasLeastResidual()) trial.value.penalty = totals.penalty;
  SegmentSums& sums = totals.sums.segment;
  if (work_.hasPcMetric() && std::isfinite(trial.value.smooth)) {
    geometry_.requirePositive(sums);
    sums.metricStep2 = MetricGap::leastStep2(sums);
    if (step.rule) geometry_.gap().complete(*step.rule, sums, totals.sums.momentum);
  }
  if (!step.rule && !step.move) return makeSegment(totals.sums, from);
  if (step.shift == 0 && certifier_.findsProxFault(sums)) judge_.observeProxFault();
  const Segment segment = makeSegment(totals.sums, from);
  if (segment.isFinite()) geometry_.reach().observe(segment, spanOf(step));
  return segment;
}

Segment Trials::unmeasured() {
  StepSums sums;
  sums.segment.step2 = kInfinity;  // unknown, and so not at rounding level
  return makeSegment(sums, work_.current.value);
}

Segment Trials::makeSegment(const StepSums& sums, const Value& from) {
  const Value& to = work_.trial.value;
  return {sums.segment, sums.momentum, from, to,
          objective_.noise().between(from, to) + certifier_.noise()};
}

SegmentSums Trials::measureCurrent(SecantPairs* pairs) {
  return kernel_->measure({nullptr, nullptr, pairs}, work_, work_.current, work_.current)
      .sums.segment;
}

void Trials::complete(Point& point) {
  const bool isLeast = work_.hasLeastResidual();
  if (point.residual && (isLeast ? point.descent != nullptr : mappingLength_ > 0)) {
    // An application's prox may never return from a NaN.
    if (!isLeast && !std::isfinite(norm2(point.gradient))) return;
    kernel_->findResidual(work_, point,
                          certifier_.queryFor(mappingLength_, geometry_.inverseDiagonal()));
  }
  if (point.descent) geometry_.source()->apply(point.residualOrGradient(), point.descent);
}

bool Trials::fitResidualTo(double lipschitz) {
  if (work_.hasLeastResidual()) return false;
  const double inSteps = mappingLength_ * lipschitz;
  if (inSteps > 0.5 && inSteps < 5) return false;
  mappingLength_ = 2 / lipschitz;
  complete(work_.current);
  return true;
}

}  // namespace a2gd
