// Lengths in a metric M of which only the inverse can be applied.
#pragma once

#include <algorithm>
#include <cmath>

#include "method/step_rule.hpp"
#include "method/sums.hpp"

namespace a2gd {

/// Follows |y - x|^2 in M. A step is a combination of v = y - x, M^-1 grad h(x) and
/// M^-1 grad h(x+), whose products in M all follow from the step's sums.
class MetricGap {
 public:
  /// For y = x.
  void reset() { gap2_ = length_ = 0; }
  /// For an x that has moved with no y. The lengths that follow are too small, which errs on the
  /// safe side of the perturbation.
  void loseTrack() { gap2_ = 0; }

  /// About |y - x|_M, in any metric.
  double length() const { return length_; }

  /// Fills in the two lengths in M.
  void complete(const StepRule& rule, SegmentSums& sums, MomentumSums& momentum) {
    const auto length2 = [&](double v, double d, double trialD) {  // of v v - d d - trialD d+
      const double cross = (momentum.before2 + sums.after2 - sums.gradientChange2) / 2;
      return std::max(0.0, v * v * gap2_ + d * d * momentum.before2 +
                               trialD * trialD * sums.after2 -
                               2 * v * (d * momentum.gapSlope + trialD * momentum.gapTrialSlope) +
                               2 * d * trialD * cross);
    };
    const double v = rule.keep - (rule.keep + rule.back) * rule.pull;
    const double d = rule.descent - (rule.keep + rule.back) * rule.length;
    sums.metricStep2 = std::max(length2(rule.pull, rule.length, 0), leastStep2(sums));
    momentum.gap2 = ifAccepted_ = length2(v, d, rule.trialDescent);
    ifRejected_ = length2(v + rule.pull, d + rule.length, rule.trialDescent);
  }

  void scale(double factor) {
    gap2_ *= factor * factor;
    length_ *= factor;
  }

  /// For x = x+ and y = y+.
  void accept(const MomentumSums& momentum) {
    gap2_ = ifAccepted_;
    length_ = std::sqrt(momentum.gap2);
  }
  /// For y = y+ alone.
  void acceptMomentum() { gap2_ = ifRejected_; }

  /// The Cauchy-Schwarz bound on |dx|^2.
  static double leastStep2(const SegmentSums& sums) {
    return sums.gradientChange2 > 0 ? sums.curvature / sums.gradientChange2 * sums.curvature : 0;
  }

  template <class Archive>
  void persist(Archive& archive) {
    archive("gap/gap2", gap2_)("gap_length", length_);
  }

 private:
  double gap2_ = 0;
  double length_ = 0;
  double ifAccepted_ = 0;
  double ifRejected_ = 0;
};

}  // namespace a2gd
