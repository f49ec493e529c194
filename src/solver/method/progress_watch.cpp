#include "method/progress_watch.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace a2gd {
namespace {

constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
constexpr double kRoundingStep = 100 * kEpsilon;
// The residual of an accelerated method may rise for about sqrt(L / mu) steps, so patience is
// short only once the steps are as small as the rounding error of x.
constexpr std::int64_t kShortPatience = 50;
constexpr std::int64_t kLongPatience = 2000;
constexpr int kMostTrialsWithoutMove = 200;

}  // namespace

ProgressWatch::ProgressWatch(double objective, double residual, double length)
    : firstObjective_(objective),
      plausibleFall_(std::max(std::abs(objective), residual * length)),
      objective_(objective),
      leastObjective_(objective),
      leastResidual_(residual),
      greatestResidual_(residual),
      leapResidual_(residual),
      residual_(residual),
      plunging_(objective < 0) {}

void ProgressWatch::observeTrial(const Segment& segment) {
  ++trialsSinceMove_;
  sawDefiance_ |= segment.isFinite() && segment.defiesConvexity();
}

// A residual at the noise is now and then far below it by chance.
bool ProgressWatch::isNearNoise() const {
  return std::max(residual_, typicalResidual_ / 3) < 4 * noise_;
}

bool ProgressWatch::suspectsNoise() const {
  const std::int64_t sinceProbe = evaluations_ - lastProbe_;
  const std::int64_t pause = std::min(sinceProbe, evaluations_ - lastResidualProgress_);
  const bool isNewlyStuck = isStuck() && (probes_ == 0 || sinceProbe > 10);
  const std::int64_t patience = 20 + evaluations_ / 5;
  // Below the noise of f, no trial can defy convexity.
  const bool isIdle = std::min(sinceProbe, evaluations_ - lastProgress_) > patience;
  return isIdle || (sinceProbe > 5 && isNearNoise()) ||
         (sawDefiance_ && (isNewlyStuck || pause > patience / 2));
}

void ProgressWatch::observeProbe(double noise) {
  const bool wasKnown = std::exchange(noise_, noise) > 0;
  // Momentum magnifies noise, so that some solves never get as near to it.
  const bool hasWaited = wasKnown && evaluations_ - lastResidualProgress_ > 40 + evaluations_ / 5;
  isLostInNoise_ = isNearNoise() || ((hasWaited || hasStalled()) && leastResidual_ < 10 * noise);
  ++probes_;
  lastProbe_ = evaluations_;
  sawDefiance_ = false;
}

void ProgressWatch::observe(const Segment& segment, double residual) {
  trialsSinceMove_ = 0;
  objective_ = segment.value().total();
  if (isFirstStep_ && segment.isConvex()) {
    plausibleFall_ = std::max(plausibleFall_, firstObjective_ - objective_);
  }
  isFirstStep_ = false;
  plunging_ = objective_ < 0 && segment.objectiveChange() < 1e-6 * objective_;

  const SegmentSums& sums = segment.sums();
  const double dualResidual = std::sqrt(sums.dualResidual2);
  greatestResidual_ = std::max(greatestResidual_, typicalResidual_);
  residual_ = dualResidual;
  linearFall_ = dualResidual * std::sqrt(sums.size2);
  typicalResidual_ = typicalResidual_ > 0
                         ? typicalResidual_ * std::pow(dualResidual / typicalResidual_, 0.1)
                         : dualResidual;
  if (sums.step2 <= kRoundingStep * kRoundingStep * sums.size2) atRoundingLevel_ = true;
  if (objective_ < leastObjective_ - segment.noise()) {
    leastObjective_ = objective_;
    lastProgress_ = lastFall_ = evaluations_;
  }
  if (residual < leapResidual_ / 100) {
    leapResidual_ = residual;
    lastLeap_ = evaluations_;
  }
  if (residual < 0.9 * leastResidual_) {
    leastResidual_ = residual;
    lastResidualProgress_ = evaluations_;
    proxFaults_ = 0;
    lastProgress_ = evaluations_;
  }
  if (lastProgress_ == evaluations_) atRoundingLevel_ = false;
}

void ProgressWatch::rebase(double residual, double length) {
  if (isFirstStep_) plausibleFall_ = std::max(std::abs(firstObjective_), residual * length);
  const double factor = residual / residual_;
  if (!std::isnormal(factor)) return;
  for (double* norm : {&leastResidual_, &greatestResidual_, &leapResidual_, &typicalResidual_,
                       &residual_, &noise_})
    *norm *= factor;
}

void ProgressWatch::forgive() {
  lastProgress_ = lastResidualProgress_ = evaluations_;
  trialsSinceMove_ = 0;
  atRoundingLevel_ = sawDefiance_ = isLostInNoise_ = false;
}

bool ProgressWatch::isRunningAway() const {
  const double fall = firstObjective_ - objective_;
  return fall > plausibleFall_ && linearFall_ > std::max(0.1 * fall, 1e6 * plausibleFall_);
}

bool ProgressWatch::hasRunAway() const {
  return isRunningAway() && plausibleFall_ > 0 &&
         firstObjective_ - objective_ > 1e40 * plausibleFall_;
}

bool ProgressWatch::hasStalled() const {
  const std::int64_t patience =
      atRoundingLevel_ ? kShortPatience + lastProgress_ / 4 : kLongPatience + lastProgress_;
  return evaluations_ - lastProgress_ > patience || trialsSinceMove_ > kMostTrialsWithoutMove;
}

}  // namespace a2gd
