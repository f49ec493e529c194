// The least difference between two values of the objective that means anything.
#pragma once

#include <algorithm>
#include <cmath>

#include "method/segment.hpp"

namespace a2gd {

class NoiseLevel {
 public:
  /// What is assumed of any objective. It is far above one rounding error, since objectives are
  /// long sums with cancellation. Too large a value costs little: the trapezoid rule is accurate on
  /// steps so short.
  static double assumed(const Value& from, const Value& to) {
    return 1e-11 * std::min(from.magnitude(), to.magnitude());
  }

  double between(const Value& from, const Value& to) const {
    return std::max(learnt_, assumed(from, to));
  }

  /// For an error that was seen in the objective.
  void learn(double error) { learnt_ = std::max(learnt_, 10 * error); }

  template <class Archive>
  void persist(Archive& archive) {
    archive("screen/learnt_noise", learnt_);
  }

 private:
  double learnt_ = 0;
};

}  // namespace a2gd
