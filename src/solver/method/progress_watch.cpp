#include "method/progress_watch.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "method/halt.hpp"

namespace a2gd {
namespace {

constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
constexpr double kRoundingStep = 100 * kEpsilon;
// The residual of an accelerated method may rise for about sqrt(L / mu) steps, so patience is
// short only once the steps are as small as the rounding error of x.
constexpr std::int64_t kShortPatience = 50;
constexpr std::int64_t kLongPatience = 2000;
constexpr int kMostTrialsWithoutMove = 200;
constexpr int kMostProxFaults = 25;

}  // namespace

ProgressWatch::ProgressWatch(double objective, double residual, double size)
    : firstObjective_(objective),
      plausibleFall_(std::max(std::abs(objective), residual * std::max(size, 1.0))),
      objective_(objective),
      leastObjective_(objective),
      leastResidual_(residual),
      plunging_(objective < 0) {}

void ProgressWatch::observeTrial(const Segment& segment) {
  if (++trialsSinceMove_ > kMostTrialsWithoutMove) throw Halt{Halt::Cause::stall};
  sawDefiance_ |= segment.isFinite() && segment.defiesConvexity();
}

bool ProgressWatch::suspectsNoise() const {
  const std::int64_t sinceProbe = evaluations_ - lastProbe_;
  const std::int64_t pause = std::min(sinceProbe, evaluations_ - lastResidualProgress_);
  const bool isStuck = trialsSinceMove_ >= 6 && (probes_ == 0 || sinceProbe > 10);
  const std::int64_t patience = 20 + evaluations_ / 5;
  // Below the noise of f, no trial can defy convexity.
  const bool isIdle = !progressed_ && std::min(sinceProbe, evaluations_ - lastProgress_) > patience;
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
    progressed_ = true;
  }
  if (residual < 0.9 * leastResidual_) {
    leastResidual_ = residual;
    lastResidualProgress_ = evaluations_;
    proxFaults_ = 0;
    progressed_ = true;
  }
}

void ProgressWatch::check() {
  // A bounded problem falls by at most its condition number times the fall of a gradient step.
  if (kEpsilon * (firstObjective_ - objective_) > plausibleFall_ && plausibleFall_ > 0) {
    throw Halt{Halt::Cause::unbounded};
  }
  if (proxFaults_ > kMostProxFaults) throw Halt{Halt::Cause::inexactProx};
  if (progressed_) {
    lastProgress_ = evaluations_;
    progressed_ = atRoundingLevel_ = false;
  }
  const std::int64_t patience =
      atRoundingLevel_ ? kShortPatience + lastProgress_ / 4 : kLongPatience + lastProgress_;
  if (evaluations_ - lastProgress_ > patience) throw Halt{Halt::Cause::stall};
}

}  // namespace a2gd
