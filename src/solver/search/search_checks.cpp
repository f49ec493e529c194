// Checks on the application's callbacks, made only when a solve gives cause for doubt.
#include <cmath>

#include "search/search.hpp"

namespace a2gd {

/// Steps so short that a smooth function cannot change over them show what else does. Should the
/// function be stiffer than it seemed, the change shrinks with the step, as noise does not.
std::optional<Halt::Cause> Search::probeNoise() {
  constexpr double kDrowning = 0.3;  // of the residual, by the change of the gradient
  watch_.countProbe();
  const double lipschitz =
      watch_.greatestCurvature() > 0 ? watch_.greatestCurvature() : 1 / firstLength_;
  const double residual = std::sqrt(work_.current.dualResidual2), size = norm2(work_.current.x);
  // Noise that depends on x alone shows only if x moves by a few units in the last place.
  const double length =
      size > 0 ? std::clamp(1e-5 / lipschitz, 4e-14 * size / residual, 1e-10 * size / residual)
               : 1e-5 / lipschitz;
  if (!std::isfinite(length)) return std::nullopt;
  double leastChange = kDrowning * std::max(residual, watch_.typicalResidual());
  bool jumped = false;
  for (const StepRule rule : {StepRule{length}, StepRule{length / 50}}) {
    if (!mayEvaluate()) return std::nullopt;
    propose({&rule});
    const Segment segment = evaluateAndMeasure({&rule});
    if (!segment.isFinite()) return std::nullopt;
    const SegmentSums& sums = segment.sums();
    // A wrong gradient leaves a defect too, but one of the size of the slope.
    const double defect = segment.quadraticDefect();
    if (defect > 1e4 * std::abs(sums.slope)) screen_.learnNoise(defect);
    const double change = std::sqrt(sums.gradientChange2);
    if (!(change > leastChange)) return std::nullopt;
    leastChange = change / 5;
    jumped = std::sqrt(sums.metricStep2) * lipschitz > 0.1 * residual;
  }
  return jumped && !hasLeastResidual() ? Halt::Cause::inexactProx : Halt::Cause::noisyGradient;
}

Halt::Cause Search::explain(Halt::Cause cause) {
  if (cause != Halt::Cause::wrongGradient && cause != Halt::Cause::stall) return cause;
  if (watch_.doubtsProx()) return Halt::Cause::inexactProx;
  return probeNoise().value_or(cause);
}

std::optional<Search::Continuity> Search::confirmObjective() {
  if (!std::exchange(mayBeStale_, false)) return std::nullopt;
  Point& point = work_.current;
  if (!gradientChange_) gradientChange_ = duplicate(point.x);
  A2GD_CALL(VecCopy(point.gradient, gradientChange_));
  const Value before = point.value;
  const double size = norm2(point.gradient), residual = point.residualNorm;
  if (!evaluateAt(point)) throw Halt{Halt::Cause::notFiniteAtStart};
  A2GD_CALL(VecAXPY(gradientChange_, -1, point.gradient));
  const double change = norm2(gradientChange_);
  if (change <= 1e-12 * size &&
      std::abs(point.value.smooth - before.smooth) <= screen_.noise(before, point.value)) {
    return std::nullopt;
  }
  const bool isSlight = change < residual / 2;
  completePoint(point);
  hasBest_ = false;
  assessStart(isSlight ? Continuity::perturbed : Continuity::sameSpace);
  return isSlight ? Continuity::perturbed : Continuity::sameSpace;
}

}  // namespace a2gd
