// What one evaluation shows about the objective between x and the trial point x+.
#pragma once

#include <cmath>

#include "method/sums.hpp"

namespace a2gd {

/// The two parts of the objective at a point.
struct Value {
  double smooth = 0;   ///< h
  double penalty = 0;  ///< g
  double total() const { return smooth + penalty; }
  double magnitude() const { return std::abs(smooth) + std::abs(penalty); }
};

class Segment {
 public:
  /// Differences of the objective below `noise` are taken from the gradients instead.
  Segment(const SegmentSums& sums, const MomentumSums& momentum, const Value& from, const Value& to,
          double noise)
      : sums_(sums), momentum_(momentum), from_(from), to_(to), noise_(noise) {}

  const SegmentSums& sums() const { return sums_; }
  const MomentumSums& momentum() const { return momentum_; }
  const Value& value() const { return to_; }
  double noise() const { return noise_; }

  bool isFinite() const;

  /// The slope of the objective along dx at x, or a bound on it.
  double initialSlope() const { return sums_.slope - sums_.curvature + sums_.penaltySlope; }

  /// The same at x+.
  double finalSlope() const { return sums_.slope + sums_.penaltySlope; }

  /// The objective rose although the gradients at both ends say that it falls. No convex function
  /// does so: the step is too long, the values are noisy, or the gradient is wrong.
  bool isContradictory() const;

  /// No convex function has these values and gradients: h is not convex, noisy, or has changed.
  bool defiesConvexity() const;

  /// Whether the estimates that it gives can be believed.
  bool isUsable() const { return isFinite() && !isContradictory(); }

  /// The gradient changed by no more than its rounding error.
  bool isFlat() const;

  bool isConvex() const { return sums_.curvature > 0 && !isFlat(); }

  /// The objective falls, and would go on falling for a million such steps.
  bool isStraightDescent() const { return std::abs(sums_.curvature) < -1e-6 * initialSlope(); }

  /// The slope turns steeply upwards at the very end, as no polynomial of modest degree does.
  bool endsOnWall() const;

  /// f(x+) - f(x), from the values alone
  double measuredChange() const { return to_.total() - from_.total(); }

  /// The same, or from the gradients below the noise
  double objectiveChange() const;

  /// How far h(x+) - h(x) is from what a quadratic would give, beyond the noise.
  double quadraticDefect() const;

  /// The relative change of the curvature from one end to the other, as that defect shows; at
  /// most 1.
  double curvatureDrift() const;

  /// D_h(x, x+) = h(x) - h(x+) + <grad h(x+), dx>
  double bregman() const;

  /// |dg|^2 / (2 L) - D_h(x, x+), the paper's b1: positive if L is too small for this segment.
  double lipschitzDefect(double lipschitz) const {
    return sums_.gradientChange2 / (2 * lipschitz) - bregman();
  }

  /// |dg| / |dx|
  double secantCurvature() const;

  /// The L for which b1 = 0; 0 without positive curvature.
  double leastLipschitz() const;

  /// The L to try after `current`: the one above, or else the secant's, or on a flat stretch a
  /// fraction of `current`, so that the steps grow. Its rise is limited, since a step far up an
  /// exponential says nothing about the curvature at x.
  double lipschitzEstimate(double current) const;

 private:
  SegmentSums sums_;
  MomentumSums momentum_;
  Value from_;
  Value to_;
  double noise_;
};

}  // namespace a2gd
