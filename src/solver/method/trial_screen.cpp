#include "method/trial_screen.hpp"

#include <algorithm>
#include <cmath>

#include "method/halt.hpp"

namespace a2gd {
namespace {

// Far above one rounding error, since objectives are long sums with cancellation. Too large a
// value costs little: the trapezoid rule is accurate on steps so short.
constexpr double kRelativeNoise = 1e-11;
constexpr int kMostUnusableTrials = 40;
constexpr int kRepeatsThatProveAWrongGradient = 3;

double magnitude(const Value& value) { return std::abs(value.smooth) + std::abs(value.penalty); }

}  // namespace

double TrialScreen::noise(const Value& from, const Value& to) const {
  return std::max(learntNoise_, kRelativeNoise * std::min(magnitude(from), magnitude(to)));
}

void TrialScreen::observe(const Segment& segment) {
  if (segment.isUsable()) {
    // A slightly wrong gradient lets each search end on a step too short for its rise to show.
    if (segment.objectiveChange() < -segment.noise()) {
      emptySearches_ = 0;
    } else if (shrinkingRises_ >= 2 && ++emptySearches_ >= kRepeatsThatProveAWrongGradient) {
      throw Halt{Halt::Cause::wrongGradient};
    }
    unusableInARow_ = proportionalRises_ = shrinkingRises_ = 0;
    lastRise_ = 0;
    return;
  }
  if (segment.isFinite()) observeContradiction(segment);
  if (++unusableInARow_ >= kMostUnusableTrials) {
    throw Halt{segment.isFinite() ? Halt::Cause::wrongGradient : Halt::Cause::notFinite};
  }
}

// A wrong gradient makes the rise shrink in proportion to the step. Noise does not shrink.
void TrialScreen::observeContradiction(const Segment& segment) {
  const double rise = segment.objectiveChange();
  const double slope = segment.initialSlope();
  if (lastRise_ > 0 && slope / lastSlope_ < 0.5) {
    const double excess = (rise / lastRise_) / (slope / lastSlope_);
    shrinkingRises_ = excess < 1.2 ? shrinkingRises_ + 1 : 0;
    proportionalRises_ = std::abs(excess - 1) < 0.2 ? proportionalRises_ + 1 : 0;
    if (proportionalRises_ >= kRepeatsThatProveAWrongGradient)
      throw Halt{Halt::Cause::wrongGradient};
    // A changing gradient would point to a bump between the two ends instead.
    const bool isStraight = segment.sums().gradientChange2 < 0.02 * segment.sums().after2;
    if (excess > 2 && rise > -10 * slope && isStraight) learnNoise(rise);
  }
  lastRise_ = rise;
  lastSlope_ = slope;
}

}  // namespace a2gd
