// The least difference between two values of the objective that means anything.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "method/segment.hpp"

namespace a2gd {

class NoiseLevel {
 public:
  NoiseLevel() = default;
  /// For a solve that starts at this value.
  NoiseLevel(double objective, double unknowns)
      : first_(objective), ofSum_(std::min(kEpsilon * std::max(16.0, 4 * unknowns), kOfLongSum)) {}

  /// The most that rounding is assumed to leave in any objective.
  static double assumed(const Value& from, const Value& to) {
    return kOfLongSum * std::min(from.magnitude(), to.magnitude());
  }

  /// Errs on the high side, which costs little: the trapezoid rule is accurate on steps so short.
  /// Cancellation is allowed for only in the part of f that has moved, so not in an offset.
  double between(const Value& from, const Value& to) const {
    const double size = std::min(from.magnitude(), to.magnitude());
    const double moved = std::min(size, std::abs(first_ - from.total()));
    return std::max({learnt_, ofSum_ * size, kOfLongSum * moved});
  }

  /// What rounding leaves in a change that was predicted, though the value may have cancelled.
  static double ofPrediction(double change) { return kOfLongSum * std::abs(change); }

  /// The noise that is known to be there.
  double certain(const Value& value) const {
    return std::max(learnt_ / kMargin, kEpsilon * value.magnitude());
  }

  /// For an error that was seen in the objective.
  void learn(double error) { learnt_ = std::max(learnt_, kMargin * error); }

  /// For two equal values, between which the slopes expect this change: they have been rounded.
  void learnFromTie(double change) {
    if (std::isfinite(change)) learn(std::abs(change) / 5);
  }

  template <class Archive>
  void persist(Archive& archive) {
    archive("screen/learnt_noise", learnt_)("first_objective", first_);
  }

 private:
  static constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
  static constexpr double kOfLongSum = 1e-11;
  static constexpr double kMargin = 10;

  double first_ = 0;
  double ofSum_ = kOfLongSum;
  double learnt_ = 0;
};

}  // namespace a2gd
