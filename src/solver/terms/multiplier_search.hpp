// Finds the multiplier of one constraint. Scalar logic alone.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace a2gd {

/// Seeks the root of a miss that falls, piecewise smoothly, as the multiplier rises. It takes the
/// steps that the caller proposes for as long as they make progress inside the known bracket.
class MultiplierSearch {
 public:
  /// The multiplier stays at or above `least`.
  MultiplierSearch(double start, double least) : multiplier_(start), least_(least) {}

  double multiplier() const { return multiplier_; }

  /// Takes the miss at multiplier() and a step towards the root; `isLeast` says that the root is no
  /// nearer than that. Returns false, and stays, if there is nowhere left to go.
  bool advance(double miss, double step, bool isLeast = false) {
    (miss > 0 ? below_ : above_) = {multiplier_, miss};
    slowSteps_ = std::abs(miss) <= leastMiss_ / 2 ? 0 : slowSteps_ + 1;
    leastMiss_ = std::min(leastMiss_, std::abs(miss));
    const bool isBracketed = std::isfinite(above_.multiplier - below_.multiplier);
    const double next =
        std::max(least_, isBracketed ? withinBracket(step, isLeast) : outwards(step));
    if (!isInside(next) || ++steps_ > kMostSteps) return false;
    lastStep_ = std::abs(next - multiplier_);
    multiplier_ = next;
    return true;
  }

 private:
  static constexpr int kMostSteps = 300;
  static constexpr double kFar = std::numeric_limits<double>::infinity();

  struct Sample {
    double multiplier, miss;
  };

  bool isInside(double at) const { return below_.multiplier < at && at < above_.multiplier; }

  double outwards(double step) const {
    const double resolution = std::numeric_limits<double>::epsilon() * std::abs(multiplier_);
    const double shortest = std::max(resolution, slowSteps_ > 0 ? slowSteps_ * lastStep_ : 0);
    return multiplier_ + std::copysign(std::max(std::abs(step), shortest), step);
  }

  double withinBracket(double step, bool isLeast) const {
    const double width = above_.multiplier - below_.multiplier, proposed = multiplier_ + step;
    const double middle = below_.multiplier + width / 2;
    const double secant = below_.multiplier + width * (below_.miss / (below_.miss - above_.miss));
    const double fallback = slowSteps_ < 2 && isInside(secant) ? secant : middle;
    if (!isInside(proposed)) return fallback;
    if (isLeast) return std::abs(fallback - multiplier_) > std::abs(step) ? fallback : proposed;
    return slowSteps_ % 3 == 2 ? middle : proposed;
  }

  double multiplier_;
  double least_;
  Sample below_{-kFar, 0}, above_{kFar, 0};
  double leastMiss_ = kFar;
  double lastStep_ = 0;
  int slowSteps_ = 0;  ///< in a row that did not halve the miss
  int steps_ = 0;
};

}  // namespace a2gd
