#include "method/gradient_check.hpp"

#include <algorithm>
#include <cmath>

namespace a2gd {

bool GradientCheck::findsGradientWrong() const {
  constexpr int kRepeatsThatProveIt = 3;
  return std::max(proportionalRises_, emptySearches_) >= kRepeatsThatProveIt ||
         (isExhausted() && wasFinite_);
}

double GradientCheck::observe(const Segment& segment) {
  wasFinite_ = segment.isFinite();
  if (!segment.isUsable()) {
    ++unusableInARow_;
    return wasFinite_ ? observeContradiction(segment) : 0;
  }
  // A slightly wrong gradient lets each search end on a step too short for its rise to show.
  if (segment.objectiveChange() < -segment.noise()) {
    emptySearches_ = 0;
  } else if (shrinkingRises_ >= 2) {
    ++emptySearches_;
  }
  unusableInARow_ = proportionalRises_ = shrinkingRises_ = 0;
  lastRise_ = 0;
  return 0;
}

// A wrong gradient makes the rise shrink in proportion to the step. Noise does not shrink.
double GradientCheck::observeContradiction(const Segment& segment) {
  const double rise = segment.objectiveChange();
  const double slope = segment.initialSlope();
  bool isNoise = false;
  if (lastRise_ > 0 && slope / lastSlope_ < 0.5) {
    const double excess = (rise / lastRise_) / (slope / lastSlope_);
    shrinkingRises_ = excess < 1.2 ? shrinkingRises_ + 1 : 0;
    proportionalRises_ = std::abs(excess - 1) < 0.2 ? proportionalRises_ + 1 : 0;
    // A changing gradient would point to a bump between the two ends instead.
    const bool isStraight = segment.sums().gradientChange2 < 0.02 * segment.sums().after2;
    isNoise = excess > 2 && rise > -10 * slope && isStraight;
  }
  lastRise_ = rise;
  lastSlope_ = slope;
  return isNoise ? rise : 0;
}

}  // namespace a2gd
