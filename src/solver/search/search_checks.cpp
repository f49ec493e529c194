// Checks on the application's callbacks, made only when a solve gives cause for doubt.
#include <cmath>

#include "search/search.hpp"

namespace a2gd {

/// A step so short that a smooth function cannot change over it shows what else does.
std::optional<Halt::Cause> Search::probeNoise() {
  constexpr double kProbeLength = 1e-7;  // in steps of 1 / L
  constexpr double kDrowning = 0.35;     // of the residual, by the change of the gradient
  watch_.countProbe();
  const double lipschitz = watch_.greatestCurvature();
  const StepRule rule{kProbeLength * (lipschitz > 0 ? 1 / lipschitz : firstLength_)};
  const Step step{&rule};
  propose(step);
  const Segment segment = evaluateAndMeasure(step);
  if (!segment.isFinite()) return std::nullopt;
  const SegmentSums& sums = segment.sums();
  // A wrong gradient leaves a defect too, but one of the size of the slope.
  const double defect = segment.quadraticDefect();
  if (defect > 1e4 * std::abs(sums.slope)) screen_.learnNoise(defect);
  const double residual2 = work_.current.dualResidual2;
  if (sums.gradientChange2 <= kDrowning * kDrowning * residual2) return std::nullopt;
  const bool jumped = sums.metricStep2 * lipschitz * lipschitz > 0.01 * residual2;
  return jumped && !hasLeastResidual() ? Halt::Cause::inexactProx : Halt::Cause::noisyGradient;
}

Halt::Cause Search::explain(Halt::Cause cause) {
  if (cause != Halt::Cause::wrongGradient && cause != Halt::Cause::stall) return cause;
  if (watch_.doubtsProx()) return Halt::Cause::inexactProx;
  return mayEvaluate() ? probeNoise().value_or(cause) : cause;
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
