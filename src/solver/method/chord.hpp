// The objective along a memory step: its change, and the residual's slope at both ends.
#pragma once

#include <algorithm>
#include <cmath>

namespace a2gd {

/// The step runs from 0 to 1.
class Chord {
 public:
  /// A change below `noise` is taken from the slopes instead.
  Chord(double finalSlope, double curvature, double change, double noise)
      : finalSlope_(finalSlope), curvature_(curvature), change_(change) {
    const double trapezoid = finalSlope - curvature / 2;
    defect_ = std::abs(trapezoid - change) > noise ? trapezoid - change : 0;
    if (std::abs(change) <= noise) change_ = std::clamp(trapezoid, -noise, noise);
  }

  double initialSlope() const { return finalSlope_ - curvature_; }
  double change() const { return change_; }

  /// Whether it is convex, and departs from a parabola by at most this fraction of its curvature.
  bool isParabola(double tolerance) const {
    return curvature_ > 0 && std::abs(defect_) <= tolerance * curvature_;
  }

  /// The minimiser of the parabola, and the objective there, both counted from the step's end.
  double shiftToMinimiser() const { return -finalSlope_ / curvature_; }
  double changeAfter(double shift) const { return shift * (finalSlope_ + shift * curvature_ / 2); }

  /// The curvature at the step's end over its mean, by the cubic through the values and slopes.
  double finalCurvatureRatio() const {
    return curvature_ > 0 ? std::clamp(1 + 6 * defect_ / curvature_, 0.2, 5.0) : 1;
  }

  /// Where to try after a step that was too long. A rise steeper than a parabola's is fitted by a
  /// power, which a polynomial would overshoot again and again; any other by the cubic.
  double backtrack() const {
    const double slope = initialSlope(), excess = change_ - slope;
    if (!(slope < 0 && excess > 0)) return 0.1;
    double fraction = -slope / (2 * excess);
    const double power = curvature_ / excess;
    const double quadratic = 3 * excess - curvature_, cubic = curvature_ - 2 * excess;
    const double root = quadratic + std::sqrt(quadratic * quadratic - 3 * cubic * slope);
    if (finalSlope_ > 0 && power > 2) {
      fraction = std::pow(-slope / curvature_, 1 / (power - 1));
    } else if (root > -slope) {
      fraction = std::min(-slope / root, (fraction - slope / root) / 2);
    }
    const double least = isParabola(0.01) ? 1e-12 : 0.05;  // a good fit is believed
    return std::isfinite(fraction) ? std::clamp(fraction, least, 0.5) : 0.1;
  }

 private:
  double finalSlope_;
  double curvature_;
  double change_;
  double defect_;  ///< the trapezoid rule's change, less the true one; 0 within the noise
};

}  // namespace a2gd
