// Checks on the application's callbacks, made only when a solve gives cause for doubt.
#include <cmath>

#include "search/search.hpp"

namespace a2gd {

/// Moves each entry by a few units in its last place, over which a smooth function cannot change,
/// to see what else does. Should the function be that stiff, a shorter move shrinks the change, as
/// it does not shrink noise.
std::optional<Halt::Cause> Search::probeNoise() {
  constexpr double kDrowning = 0.1;  // of the residual, by the change of the gradient
  watch_.countProbe();
  Point& trial = work_.trial;
  double leastChange =
      kDrowning * std::max(std::sqrt(work_.current.dualResidual2), watch_.typicalResidual());
  for (const double shrinkage : {1e-14, 4e-16}) {
    if (!mayEvaluate()) return std::nullopt;
    trialIsPreviousX_ = false;
    A2GD_CALL(VecCopy(work_.current.x, trial.x));
    A2GD_CALL(VecScale(trial.x, 1 - shrinkage));
    if (work_.fusibleTerm()) work_.term->enterDomain(trial.x);
    trial.value.penalty = work_.current.value.penalty;
    const Segment segment = evaluateAndMeasure({});
    if (!segment.isFinite()) return std::nullopt;
    screen_.learnNoise(segment.quadraticDefect());
    const double change = std::sqrt(segment.sums().gradientChange2);
    if (!(change > leastChange)) return std::nullopt;
    leastChange = change / 4;
  }
  return Halt::Cause::noisyGradient;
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
