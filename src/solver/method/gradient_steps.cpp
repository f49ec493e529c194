#include "method/gradient_steps.hpp"

#include <algorithm>
#include <cmath>

namespace a2gd {

void StepLengthRule::shortenStep(const Segment& segment) {
  const double tried = segment.isUsable() ? segment.lipschitzEstimate(lipschitz_) : 0;
  lipschitz_ = segment.isUsable() ? std::max(2 * lipschitz_, tried) : 10 * lipschitz_;
}

// a+ = a min(sqrt(2/3 + theta), 1 / sqrt([2 a^2 L^2 - 1]+)) for the step length a
bool AdProxGdRule::review(const Segment& segment) {
  const double excess = 2 * std::pow(segment.secantCurvature() / lipschitz(), 2) - 1;
  growth_ = std::sqrt(2.0 / 3 + growth_);
  if (excess > 0) growth_ = std::min(growth_, 1 / std::sqrt(excess));
  setLipschitz(lipschitz() / growth_);
  return true;
}

bool AdGdRule::review(const Segment& segment) {
  const SegmentSums& sums = segment.sums();
  const double current = lipschitz();
  const double ratio = std::min(convexity_ / current, 1.0);
  double b1 = segment.lipschitzDefect(current);
  double b2 = -segment.momentum().before2 / (2 * current);
  double decay = 1 / (1 + ratio);
  if (options_.usesNesterovCriterion) {
    b1 -= sums.after2 / (2 * current);
    b2 = 0;
    decay = 1 - ratio;
  }
  const double total = perturbation_ + b1 + b2;
  const double estimate = segment.lipschitzEstimate(current);
  const bool searches = b1 > 0 && (options_.searchesEveryStep || total > 0) &&
                        (segment.isConvex() || segment.objectiveChange() > 0);
  if (searches) {
    setLipschitz(3 * std::max(current, estimate));
    return false;
  }
  perturbation_ = decay * std::min(total, 0.0);
  const bool secant = options_.usesBarzilaiBorwein && segment.isConvex();
  setLipschitz(secant ? sums.gradientChange2 / sums.curvature : estimate);
  convexity_ = std::min(convexity_, lipschitz());
  return true;
}

}  // namespace a2gd
