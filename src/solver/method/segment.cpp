#include "method/segment.hpp"

#include <algorithm>
#include <cmath>

namespace a2gd {
namespace {

constexpr double kFlatGradientChange = 1e-13;
constexpr double kGrowthWhenFlat = 4;
constexpr double kGreatestRise = 1e3;

}  // namespace

bool Segment::isFinite() const {
  return std::isfinite(to_.total() + sums_.gradientChange2 + sums_.slope + sums_.after2 +
                       sums_.residual2 + momentum_.gap2 + sums_.size2);
}

bool Segment::isContradictory() const {
  return measuredChange() > noise_ && initialSlope() < 0 && finalSlope() < 0;
}

bool Segment::defiesConvexity() const {
  const double bregman = from_.smooth - to_.smooth + sums_.slope;
  return bregman < -noise_ || bregman > sums_.curvature + noise_ ||
         (sums_.curvature < 0 && !isFlat());
}

bool Segment::isFlat() const {
  return sums_.metricStep2 <= 0 ||
         sums_.gradientChange2 <= kFlatGradientChange * kFlatGradientChange * sums_.after2;
}

bool Segment::endsOnWall() const {
  const double excess = std::abs(measuredChange() - initialSlope()) + noise_;
  return initialSlope() < 0 && finalSlope() > -2 * initialSlope() && sums_.curvature > 20 * excess;
}

double Segment::objectiveChange() const {
  if (std::abs(measuredChange()) > noise_) return measuredChange();
  return std::clamp(initialSlope() + sums_.curvature / 2, -noise_, noise_);
}

double Segment::quadraticDefect() const {
  const double trapezoid = sums_.slope - sums_.curvature / 2;
  return std::max(0.0, std::abs(to_.smooth - from_.smooth - trapezoid) - noise_);
}

double Segment::curvatureDrift() const {
  const double change = 12 * quadraticDefect();
  return change > 0 ? change / std::max(sums_.curvature, change) : 0;
}

double Segment::bregman() const {
  const double measured = from_.smooth - to_.smooth + sums_.slope;
  // For a convex h, D_h(x, x+) and D_h(x+, x) are positive and add up to <dg, dx>.
  const bool believable = sums_.curvature > noise_ && measured > 0 && measured <= sums_.curvature;
  return believable ? measured : sums_.curvature / 2;
}

double Segment::secantCurvature() const {
  return isFlat() ? 0 : std::sqrt(sums_.gradientChange2 / sums_.metricStep2);
}

double Segment::leastLipschitz() const {
  return isConvex() ? sums_.gradientChange2 / (2 * bregman()) : 0;
}

double Segment::lipschitzEstimate(double current) const {
  if (isFlat()) return current / kGrowthWhenFlat;
  return std::min(isConvex() ? leastLipschitz() : secantCurvature(), kGreatestRise * current);
}

}  // namespace a2gd
