// Notices a solve that has stalled, or an objective that falls for ever.
#pragma once

#include <cstdint>

#include "method/segment.hpp"

namespace a2gd {

class ProgressWatch {
 public:
  ProgressWatch() = default;
  /// `size` is |x| at the start.
  ProgressWatch(double objective, double residual, double size);

  void countEvaluation() { ++evaluations_; }

  /// Takes every accepted step.
  void observe(const Segment& segment, double residual);

  /// Call once an iteration. Throws Halt.
  void check();

  /// While this holds, a small ratio of the gradient to the objective shows no convergence.
  bool isPlunging() const { return plunging_; }

 private:
  double firstObjective_ = 0;
  double plausibleFall_ = 0;
  double objective_ = 0;
  double leastObjective_ = 0;
  double leastResidual_ = 0;
  std::int64_t evaluations_ = 0;
  std::int64_t lastProgress_ = 0;
  bool isFirstStep_ = true;
  bool progressed_ = false;
  bool atRoundingLevel_ = false;
  bool plunging_ = false;
};

}  // namespace a2gd
