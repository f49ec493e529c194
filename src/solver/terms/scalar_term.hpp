// One coordinate of a separable g. Free of branches, so that loops over it vectorise.
#pragma once

namespace a2gd {

// std::min and std::max return references, which keeps GCC from vectorising.
inline double smaller(double a, double b) { return b < a ? b : a; }
inline double larger(double a, double b) { return b > a ? b : a; }
inline double clamped(double x, double low, double high) { return smaller(larger(x, low), high); }
inline double softThreshold(double x, double amount) { return x - clamped(x, -amount, amount); }

/// g(x) = l1 |x| + ridge x^2 / 2 on [lower, upper].
struct ScalarTerm {
  double l1;
  double ridge;
  double lower;
  double upper;

  double value(double x) const { return l1 * larger(x, -x) + ridge * x * x / 2; }

  double prox(double w, double step) const {
    return clamped(softThreshold(w, step * l1) / (1 + step * ridge), lower, upper);
  }

  /// The element of gradient + (the subdifferential of g at x) that is nearest to 0.
  double leastResidual(double x, double gradient) const {
    const double smooth = gradient + ridge * x;
    const double leftSlope = smooth + (x > 0 ? l1 : -l1);
    const double rightSlope = smooth + (x < 0 ? -l1 : l1);
    return (x > lower ? larger(leftSlope, 0) : 0) + (x < upper ? smaller(rightSlope, 0) : 0);
  }

  /// Moves x to `target`, but not past the ends of the piece on which g is smooth. At a kink or a
  /// bound, that is the piece that the residual points into; x stays if there is none.
  double moveWithinPiece(double x, double residual, double target) const {
    const double positiveFrom = larger(lower, l1 > 0 ? 0 : lower);
    const double negativeTo = smaller(upper, l1 > 0 ? 0 : upper);
    const double room =
        smaller(x - (x >= 0 ? positiveFrom : lower), (x <= 0 ? negativeTo : upper) - x);
    const double low = larger(room, residual) > 0 ? (x > 0 ? positiveFrom : lower) : x;
    const double high = larger(room, -residual) > 0 ? (x < 0 ? negativeTo : upper) : x;
    return clamped(target, low, high);
  }
};

}  // namespace a2gd
