// How accurate an iterative prox must be, and what follows when it is not.
#pragma once

#include <algorithm>

namespace a2gd {

class ProxAccuracy {
 public:
  /// For a step of this length from a point with this residual: a fraction of how far it will move.
  double tolerance(double length, double residual) const { return fraction_ * length * residual; }

  /// The noise that the prox's errors leave in the objective.
  double noise() const { return noise_; }

  /// Takes every trial. `excess` is by how much x beats x+ in the prox's own problem, beyond
  /// rounding, which no exact prox allows. Returns whether the prox fell short.
  bool observe(double excess, double error, double tolerance) {
    noise_ = std::max(0.8 * noise_, 10 * excess);
    if (excess > 0) fraction_ = std::max(fraction_ / 3, 1e-6);
    return excess > 0 || (tolerance > 0 && error > 10 * tolerance);
  }

  template <class Archive>
  void persist(Archive& archive) {
    archive("fraction", fraction_)("noise", noise_);
  }

 private:
  double fraction_ = 0.1;
  double noise_ = 0;
};

}  // namespace a2gd
