// How accurate an iterative prox must be, and what follows when it is not.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace a2gd {

class ProxAccuracy {
 public:
  /// For a step of this length from a point with this residual: a fraction of how far it will move.
  double tolerance(double length, double residual) const {
    return fraction_ * length * residual / unit_;
  }

  /// Takes a residual in the Tao's norm and in the metric's dual norm, in which the prox works.
  void compareNorms(double residual, double dualResidual) {
    if (std::isnormal(residual / dualResidual)) unit_ = residual / dualResidual;
  }

  double inTaoNorm(double dualResidual) const { return unit_ * dualResidual; }

  /// The noise that the prox's errors leave in the objective.
  double noise() const { return noise_; }

  /// Takes every trial. `excess` is by how much x beats x+ in the prox's own problem, beyond
  /// rounding, which no exact prox allows. Returns whether the prox fell short. One that heeds the
  /// tolerance does so only once asking for more has stopped helping.
  bool observe(double excess, double error, double tolerance, bool heedsTolerance) {
    noise_ = std::max(0.8 * noise_, 10 * excess);
    // Each sound trial lifts the fraction off its floor, so being near it counts too.
    const bool canAskForMore = heedsTolerance && fraction_ > 100 * kLeastFraction;
    fraction_ = std::clamp(fraction_ * (excess > 0 ? 1.0 / 3 : 1.3), kLeastFraction, kMostFraction);
    const bool misses = error > tolerance, isStuck = misses && error > 0.99 * leastMiss_;
    if (misses) leastMiss_ = std::min(leastMiss_, error);
    return isStuck || (excess > 0 && !canAskForMore);
  }

  template <class Archive>
  void persist(Archive& archive) {
    archive("fraction", fraction_)("noise", noise_)("unit", unit_)("leastMiss", leastMiss_);
  }

 private:
  // Below 1, since the error is part of the next residual. On total variation, 0.1 costs about
  // twice the inner steps and saves no evaluations.
  static constexpr double kMostFraction = 0.7;
  static constexpr double kLeastFraction = 1e-6;

  double fraction_ = kMostFraction;
  double noise_ = 0;
  double unit_ = 1;
  double leastMiss_ = std::numeric_limits<double>::max();  ///< of the errors above their tolerance
};

}  // namespace a2gd
