// How far a trial point may be from x. Many models cannot be run far from where they have been.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "method/segment.hpp"
#include "terms/term.hpp"

namespace a2gd {

struct Distance {
  double inGeometry = 0;
  double euclidean = 0;
};

/// A step's length takes a reduction to find, so it is found only where a forecast says that it may
/// matter. The forecast scales the step's span, a length in its method's own terms, as the last
/// step's was scaled.
class Reach {
 public:
  /// Steps grow from `first`. The Euclidean limit holds until a trial has been finite.
  explicit Reach(const Distance& first = {kInfinity, kInfinity})
      : earned_(first.inGeometry), firstEuclidean_(first.euclidean) {}

  /// The application's Euclidean limit, which always holds.
  void setLongest(double longest) { longest_ = longest; }
  double longest() const { return longest_; }

  /// Holds the trials to this length until x moves.
  void confineTo(double length) { confinement_ = length; }
  void release() { confinement_ = kInfinity; }

  /// For a step that cannot be shorter than this.
  void allow(double length) { earned_ = std::max(earned_, length); }

  /// For steps of another shape.
  void forgetForecast() { lengthPerSpan_ = kInfinity; }

  double earned() const { return earned_; }

  bool mayBeExceeded(double span) const {
    if (std::min({longest_, firstEuclidean_, confinement_}) < kInfinity) return true;
    return earned_ < kInfinity && !(4 * span * lengthPerSpan_ < earned_);
  }

  /// 1, or the fraction of the step that is within reach.
  double fractionOf(const Distance& step, double span) const {
    if (!std::isfinite(step.inGeometry + step.euclidean)) return 1e-10;
    // What is left of a step that is short already comes from the errors of a prox.
    const double limit = span > confinement_ ? std::min(earned_, confinement_) : earned_;
    const double fraction =
        std::min(limit / step.inGeometry, std::min(longest_, firstEuclidean_) / step.euclidean);
    return fraction < 1 ? 0.95 * fraction : 1;
  }

  /// Takes every finite trial. A quadratic one vouches for as far as its departure from a
  /// quadratic, grown with the cube of the distance, stays small.
  void observe(const Segment& segment, double span) {
    const double length = std::sqrt(segment.sums().step2);
    if (span > 0 && length > 0) lengthPerSpan_ = length / span;
    const double doubt = segment.quadraticDefect() + segment.noise();
    const double curvature = segment.sums().curvature;
    const double vouched = curvature > 0 ? std::min(0.1 * curvature / doubt, 1e6) : 0;
    const double reached = length * std::max(vouched, segment.objectiveChange() <= 0 ? 10.0 : 1.0);
    const bool isFirst = std::exchange(firstEuclidean_, kInfinity) < kInfinity;
    earned_ = isFirst && earned_ == kInfinity && reached > 0 ? reached : std::max(earned_, reached);
  }

  template <class Archive>
  void persist(Archive& archive) {
    archive("earned", earned_)("length_per_span", lengthPerSpan_);
    archive("first_euclidean", firstEuclidean_)("confinement", confinement_);
  }

 private:
  double longest_ = kInfinity;
  double earned_;
  double firstEuclidean_;
  double confinement_ = kInfinity;
  double lengthPerSpan_ = kInfinity;
};

}  // namespace a2gd
