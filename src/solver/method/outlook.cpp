#include "method/outlook.hpp"

#include <algorithm>
#include <cmath>

namespace a2gd {
namespace {

/// Of the size of x.
constexpr double kNegligibleMove = 1e-9;
/// Of the fall so far. After a far start that dwarfs any other fall, so this is very small.
constexpr double kNegligibleFall = 1e-24;

double over(double move, double size) { return move > 0 ? move / size : 0; }

}  // namespace

bool Outlook::isNegligible(const Prospect& prospect) const {
  return (prospect.fall <= noise_ && !prospect.isStraight) || prospect.move <= kNegligibleMove ||
         prospect.fall <= (steps_ < 100 ? kNegligibleFall : 1e-16) * fall_;
}

void Outlook::observe(const Segment& segment, double noise) {
  const SegmentSums& sums = segment.sums();
  ++steps_;
  fall_ -= segment.objectiveChange();
  noise_ = noise;

  // A step that has stopped short counts as far as its parabola falls.
  const bool isConvex = segment.isConvex();
  const double stretch = isConvex ? std::max(1.0, -segment.initialSlope() / sums.curvature) : 1;
  const double size = std::sqrt(sums.size2), fall = std::abs(segment.initialSlope()) * stretch / 2;
  const Prospect step{fall, over(stretch * std::sqrt(sums.step2), size), !isConvex && fall > 0};
  quiet_ = {quiet_.fall + fall, quiet_.move + step.move, quiet_.isStraight || step.isStraight};
  ++quietSteps_;
  if (!isNegligible(quiet_)) {
    quietSteps_ = isNegligible(step) ? 1 : 0;
    quiet_ = quietSteps_ > 0 ? step : Prospect();
  }

  restingSteps_ = isResting(step) ? restingSteps_ + 1 : 0;
  drownedFall_ += fall;
  ++drownedSteps_;
  if (drownedFall_ > noise_ || segment.isStraightDescent()) drownedFall_ = drownedSteps_ = 0;

  const double residual = std::sqrt(sums.dualResidual2),
               move = residual * sums.metricStep2 / sums.curvature;
  next_ = isConvex ? Prospect{residual * move / 2, over(move, size)} : kUnknown;
}

void Outlook::forgetSteps() {
  quiet_ = {};
  next_ = kUnknown;
  drownedFall_ = restingSteps_ = quietSteps_ = drownedSteps_ = 0;
}

bool Outlook::isResting(const Prospect& step) const {
  return step.move <= 1e-8 && step.fall <= 1e-16 * fall_;
}

bool Outlook::isAtRest(bool isStuck) const {
  return restingSteps_ >= 6 + stepsNeeded() || (isStuck && isResting(next_));
}

bool Outlook::isNearlyQuiet() const {
  return quietSteps_ + 2 >= stepsNeeded() && (quietSteps_ > 0 || isNegligible(next_));
}

// After steps, a model only has to show that they have missed nothing large.
bool Outlook::agreesWith(const Prospect& prospect) const {
  if (isAtStart()) return isNegligible(prospect);
  constexpr double kSlack = 100;
  return isNegligible({prospect.fall / kSlack, prospect.move / kSlack, prospect.isStraight}) ||
         prospect.fall <= 1e-14 * fall_;
}

}  // namespace a2gd
