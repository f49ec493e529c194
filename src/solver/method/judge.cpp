#include "method/judge.hpp"

#include <algorithm>
#include <utility>

namespace a2gd {
namespace {

constexpr int kMostProxFaults = 25;
/// The evaluations after which a solve is slow enough for its units to be in doubt.
constexpr std::int64_t kFirstSurvey = 100;

}  // namespace

Judge::Judge(const Policy& policy, double objective, double residual, double length, double noise)
    : policy_(policy),
      watch_(objective, residual, length),
      outlook_(noise),
      nextSurvey_(kFirstSurvey) {}

void Judge::observeStep(const Segment& segment, double residual, double noise) {
  watch_.observe(segment, residual);
  outlook_.observe(segment, noise);
  if (outlook_.isMoving()) modelAgrees_ = false;
  surveyedHere_ = false;
  hasSeenStart_ = true;
}

// Next to a wall, the curvature of an entry changes as fast as its distance does.
void Judge::observeWall() {
  hasSeenWall_ = true;
  nextSurvey_ = std::min(nextSurvey_, std::max(lastSurvey_, watch_.evaluations()) + 10);
}

void Judge::observeNoise(double ofGradient, bool learnsMore) {
  watch_.observeProbe(ofGradient);
  if (learnsMore) check_ = {};  // the rises that blamed the gradient may have been noise
  hasProbedImpasse_ = impasse().has_value();
}

void Judge::observeUnits(const std::optional<Prospect>& prospect, bool areAdopted) {
  const std::int64_t now = watch_.evaluations();
  if (!std::exchange(hasSeenStart_, true) && !prospect) return;
  const bool wasLooking = !outlook_.isMoving() || outlook_.isNearlyQuiet();  // for a success
  surveyedHere_ = true;
  hasModel_ = prospect.has_value();
  modelAgrees_ = !prospect || outlook_.agreesWith(*prospect);
  lastSurvey_ = now;
  nextSurvey_ = hasSeenWall_ ? 2 * now : std::max(3 * now, kFirstSurvey);
  nextRetrial_ = modelAgrees_ || !wasLooking ? now : now + 5 + now / 10;
  if (!areAdopted) return;
  // New units are a fresh chance, unless the last ones have gained nothing.
  if (std::exchange(lastAdoption_, now) < watch_.lastFall()) {
    watch_.forgive();
    check_ = {};
    hasProbedImpasse_ = false;
    if (!modelAgrees_) outlook_.forgetSteps();
  }
}

/// What keeps the solve from going on, as it seems before a closer look.
std::optional<Ending> Judge::impasse() const {
  // Many kinks at one point look like noise too, but leave the residual as large as ever.
  if (watch_.isLostInNoise())
    return watch_.hasShrunkResidual() ? Ending::noisyGradient : Ending::kinks;
  if (check_.findsGradientWrong()) return Ending::wrongGradient;
  if (!watch_.hasStalled()) return std::nullopt;
  return watch_.isAtRoundingLevel() ? Ending::stallAtRounding : Ending::stall;
}

Verdict Judge::onImpasse(Ending seeming) const {
  if (!hasProbedImpasse_) return {Look::atNoise, {}};
  if (policy_.needsEvidence && !surveyedHere_) return {Look::atUnits, {}};
  if (watch_.isRunningAway()) return {{}, Ending::unbounded};
  if (!endsAtNoise()) return {{}, seeming};
  if (seeming == Ending::noisyGradient) return {{}, Ending::atGradientNoise};
  const bool isLittleLeft = hasModel_ ? modelAgrees_ : outlook_.isAtRest(true);
  return {{}, isLittleLeft ? Ending::atRest : seeming};
}

Verdict Judge::verdict(bool mayEvaluate) const {
  if (check_.findsNothingFinite()) return {{}, Ending::notFinite};
  if (watch_.hasRunAway()) return {{}, Ending::unbounded};
  const std::optional<Ending> stuck = impasse();
  if (watch_.proxFaults() > (stuck && !watch_.isLostInNoise() ? 0 : kMostProxFaults))
    return {{}, Ending::inexactProx};
  if (!mayEvaluate) return {{}, Ending::evaluationLimit};
  if (stuck) return onImpasse(*stuck);
  const bool isAtRest = outlook_.isAtRest(watch_.isStuck());
  if (endsAtNoise() && (outlook_.isExact() || outlook_.isDrowned() || isAtRest)) {
    if (watch_.isRunningAway()) return {{}, Ending::unbounded};
    if (modelAgrees_) return {{}, outlook_.isDrowned() ? Ending::atObjectiveNoise : Ending::atRest};
    if (mayRetry()) return {Look::atUnits, {}};
  }
  if (policy_.measuresUnits && !hasSeenStart_) return {Look::atStart, {}};
  if (policy_.measuresUnits && watch_.evaluations() >= nextSurvey_ &&
      (hasSeenWall_ || watch_.isSlow()))
    return {Look::atUnits, {}};
  return {watch_.suspectsNoise() ? Look::atNoise : Look::none, {}};
}

Judge::Standing Judge::defaultTolerance(bool dividesByObjective) const {
  if (!policy_.needsEvidence) {
    // |g| / |f| proves nothing while f runs off to minus infinity.
    return dividesByObjective && watch_.isPlunging() ? Standing::doubted : Standing::upheld;
  }
  if (watch_.isRunningAway()) return Standing::doubted;
  const bool needsNoStep = outlook_.isAtStart() || outlook_.isExact();
  // The look comes a step early, so that the application's last evaluation is at the solution.
  if (modelAgrees_) {
    return needsNoStep || (outlook_.isQuiet() && !surveyedHere_) ? Standing::upheld
                                                                 : Standing::doubted;
  }
  return mayRetry() && (needsNoStep || outlook_.isNearlyQuiet()) ? Standing::needsLook
                                                                 : Standing::doubted;
}

}  // namespace a2gd
