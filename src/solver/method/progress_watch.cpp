#include "method/progress_watch.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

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

ProgressWatch::ProgressWatch(double objective, double residual, double size)
    : firstObjective_(objective),
      plausibleFall_(std::max(std::abs(objective), residual * std::max(size, 1.0))),
      objective_(objective),
      leastObjective_(objective),
      leastResidual_(residual),
      plunging_(objective < 0) {}

void ProgressWatch::observeTrial(const Segment& segment) {
  ++trialsSinceMove_;
  sawDefiance_ |= segment.isFinite() && segment.defiesConvexity();
}

bool ProgressWatch::suspectsNoise() const {
  const std::int64_t sinceProbe = evaluations_ - lastProbe_;
  const std::int64_t pause = std::min(sinceProbe, evaluations_ - lastResidualProgress_);
  const bool isStuck = trialsSinceMove_ >= 6 && (probes_ == 0 || sinceProbe > 10);
  const std::int64_t patience = 20 + evaluations_ / 5;
  // Below the noise of f, no trial can defy convexity.
  const bool isIdle = std::min(sinceProbe, evaluations_ - lastProgress_) > patience;
  return isIdle || (sawDefiance_ && (isStuck || pause > patience));
}

void ProgressWatch::countProbe() {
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
  typicalResidual_ = typicalResidual_ > 0
                         ? typicalResidual_ * std::pow(dualResidual / typicalResidual_, 0.1)
                         : dualResidual;
  if (sums.step2 <= kRoundingStep * kRoundingStep * sums.size2) atRoundingLevel_ = true;
  if (objective_ < leastObjective_ - segment.noise()) {
    leastObjective_ = objective_;
    lastProgress_ = evaluations_;
  }
  if (residual < 0.9 * leastResidual_) {
    leastResidual_ = residual;
    lastResidualProgress_ = evaluations_;
    proxFaults_ = 0;
    lastProgress_ = evaluations_;
  }
  if (lastProgress_ == evaluations_) atRoundingLevel_ = false;
}

// A bounded problem falls by at most its condition number times the fall of a gradient step.
bool ProgressWatch::fallsWithoutBound() const {
  return kEpsilon * (firstObjective_ - objective_) > plausibleFall_ && plausibleFall_ > 0;
}

bool ProgressWatch::hasStalled() const {
  const std::int64_t patience =
      atRoundingLevel_ ? kShortPatience + lastProgress_ / 4 : kLongPatience + lastProgress_;
  return evaluations_ - lastProgress_ > patience || trialsSinceMove_ > kMostTrialsWithoutMove;
}

}  // namespace a2gd
