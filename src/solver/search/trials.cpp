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
  const ProxQuery query = certifier_.queryFor(step.rule ? step.rule->length : mappingLength_);
  certifier_.recordProx(query, walls_.within([&] { return kernel_->propose(step, work_, query); }),
                        !walls_.keepsClear());
}

/// A step's length in its method's own terms.
double Trials::spanOf(const Step& step) const {
  if (!step.rule) return step.span;
  return step.rule->pull * geometry_.gap().length() +
         step.rule->length * std::sqrt(work_.current.dualResidual2);
}

double Trials::fractionWithinReach(const Step& step) {
  Reach& reach = geometry_.reach();
  // However short its move, such a step goes as far as the gradient mapping does.
  if (step.move && !work_.hasLeastResidual())
    reach.allow(1.5 * mappingLength_ * std::sqrt(work_.current.dualResidual2));
  const double span = spanOf(step);
  const double fraction =
      reach.mayBeExceeded(span) ? reach.fractionOf(kernel_->distance(work_), span) : 1;
  const bool mayRepeat = fraction == 1 && geometry_.growsSteps() && work_.fusibleTerm();
  return mayRepeat && visited_.revisits(work_.trial.x, work_.current.x) ? 0.5 : fraction;
}

bool Trials::evaluate() {
  judge_.countEvaluation();
  return evaluateAside();
}

bool Trials::evaluateAside() {
  if (!objective_.evaluate(work_.trial)) return false;
  if (walls_.hasInfiniteSlopes()) walls_.tameSlopes(work_.trial);
  return true;
}

StepKernel::Totals Trials::measure(const Step& step, const Shares& shares) {
  const Point& current = work_.current;
  Point& trial = work_.trial;
  if (step.pairs || trial.descent) complete(trial);
  if (geometry_.appliesPc()) {
    geometry_.symmetry().observe(current.residualOrGradient(), current.descent,
                                 trial.residualOrGradient(), trial.descent);
  }
  const LoggedEvent event(step.move ? Event::memoryMeasure : Event::measure, asObject(tao_));
  return kernel_->measure(step, work_, current, trial, shares);
}

Segment Trials::evaluateAndMeasure(const Step& step) {
  Point& trial = work_.trial;
  Value from = work_.current.value;
  from.smooth += step.baseChange;
  judge_.countEvaluation();
  const std::optional<Shares> shares = objective_.evaluateShare(trial);
  if (!shares) return makeSegment({}, from);
  const bool isTamed = walls_.hasInfiniteSlopes() && walls_.tameSlopes(trial);
  StepKernel::Totals totals = measure(step, *shares);
  SegmentSums& sums = totals.sums.segment;
  if (!isTamed && !std::isfinite(sums.gradientChange2) && walls_.tameSlopes(trial)) {
    totals = measure(step, *shares);
  }
  objective_.complete(trial, totals.shares);
  if (work_.hasLeastResidual()) trial.value.penalty = totals.penalty;
  if (work_.hasPcMetric() && std::isfinite(trial.value.smooth)) {
    geometry_.requirePositive(sums);
    sums.metricStep2 = MetricGap::leastStep2(sums);
    if (step.rule) geometry_.gap().complete(*step.rule, sums, totals.sums.momentum);
  }
  if (step.shift == 0 && certifier_.findsProxFault(sums)) judge_.observeProxFault();
  if (step.shift == 0 && trial.value.smooth == from.smooth) {
    objective_.noise().learnFromTie(sums.slope - sums.curvature / 2);
  }
  return makeSegment(totals.sums, from);
}

/// Whether bounds or kinks have taken away half of the step.
bool Trials::wasClipped(const Step& step, const Segment& segment) const {
  if (!work_.term) return false;
  if (!segment.isFinite()) return true;
  const double residual = std::sqrt(work_.current.dualResidual2);
  return step.rule ? std::sqrt(segment.momentum().before2) < residual / 2
                   : -segment.initialSlope() < step.span * residual / 2;
}

Segment Trials::conclude(const Step& step, const Segment& segment) {
  Reach& reach = geometry_.reach();
  if (segment.isFinite()) reach.observe(segment, spanOf(step));
  if (!geometry_.growsSteps()) return segment;
  if (walls_.findsWall(segment)) {
    judge_.observeWall();
    work_.trial.value.smooth = kInfinity;
    return makeSegment({}, work_.current.value);
  }
  // Should this one fail, a shorter step could be clipped to the same point.
  if (wasClipped(step, segment)) {
    const bool isMeasured =
        segment.isFinite() && (step.shift == 0 || segment.objectiveChange() < 0);
    const double length =
        isMeasured ? std::sqrt(segment.sums().step2) : kernel_->distance(work_).inGeometry;
    if (length > 1e-10 * geometry_.length()) reach.confineTo(0.6 * length);
  }
  return segment;
}

Segment Trials::unmeasured() {
  StepSums sums;
  sums.segment.step2 = kInfinity;  // unknown, and so not at rounding level
  return makeSegment(sums, work_.current.value);
}

Segment Trials::makeSegment(const StepSums& sums, const Value& from) {
  const Value& to = work_.trial.value;
  const double ofBase = NoiseLevel::ofPrediction(from.smooth - work_.current.value.smooth);
  return {sums.segment, sums.momentum, from, to,
          objective_.noise().between(from, to) + ofBase + certifier_.noise()};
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
    kernel_->findResidual(work_, point, certifier_.queryFor(mappingLength_));
  }
  if (point.descent) geometry_.preconditioner()->apply(point.residualOrGradient(), point.descent);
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
