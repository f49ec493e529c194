// How far a trial point may be from x. Many models cannot be run far from where they have been.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "method/segment.hpp"

namespace a2gd {

/// A step's length takes a reduction to find, so it is found only where a forecast says that it may
/// matter. The forecast scales the step's span, a length in its method's own terms, as the last
/// step's was scaled.
class Reach {
 public:
  static constexpr double kUnlimited = std::numeric_limits<double>::infinity();

  /// With `grows`, steps start from the scale of the start, which has `unknowns` entries and the
  /// norm `size`.
  explicit Reach(bool grows = false, double unknowns = 0, double size = 0)
      : earned_(grows ? std::max(5 * std::sqrt(unknowns), 1e-3 * size) : kUnlimited) {}

  /// The application's limit, which always holds.
  void setLongest(double longest) { longest_ = longest; }

  double limit() const { return std::min(longest_, earned_); }

  bool mayBeExceeded(double span) const {
    if (longest_ < kUnlimited) return true;
    return earned_ < kUnlimited && !(4 * span * lengthPerSpan_ < earned_);
  }

  /// Takes every finite trial. A quadratic one vouches for as far as its departure from a
  /// quadratic, grown with the cube of the distance, stays small.
  void observe(const Segment& segment, double span) {
    const double length = std::sqrt(segment.sums().step2);
    if (span > 0 && length > 0) lengthPerSpan_ = length / span;
    const double doubt = segment.quadraticDefect() + segment.noise();
    const double vouched = doubt > 0 ? std::min(0.01 * segment.sums().curvature / doubt, 1e6) : 0;
    earned_ =
        std::max(earned_, length * std::max(vouched, segment.objectiveChange() <= 0 ? 10. : 0));
  }

  template <class Archive>
  void persist(Archive& archive) {
    archive("earned", earned_)("length_per_span", lengthPerSpan_);
  }

 private:
  double longest_ = kUnlimited;
  double earned_;
  double lengthPerSpan_ = kUnlimited;
};

}  // namespace a2gd
