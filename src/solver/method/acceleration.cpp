#include "method/acceleration.hpp"

#include <algorithm>
#include <cmath>

namespace a2gd {
namespace {

constexpr double kBacktrackingRatio = 3;  // the paper's r
constexpr double kPaperRadiusFactor = 100;
constexpr double kTrackedRadiusFactor = 3;

}  // namespace

// The paper's test |g|^2 / |g_0|^2 <= (R^2 + 1) epsilon / 2, in units where mu_0 = |g_0| = 1.
EpsilonSchedule::EpsilonSchedule(const Settings& settings, double convexity, double radius,
                                 double gradient2)
    : fraction_(settings.epsilon),
      convexity_(convexity),
      decayScale_((std::pow(radius * convexity, 2) + gradient2) / 2),
      stageLength_(settings.stageLength) {}

void EpsilonSchedule::advance(double gradient2) {
  const bool decayed = gradient2 <= decayScale_ * fraction_;
  if (!decayed && static_cast<double>(++stepsInStage_) <= stageLength_) return;
  fraction_ = std::max(fraction_ / 2, 1e-60);  // y grows as 1 / sqrt(mu), and must not overflow
  stageLength_ = std::floor(std::sqrt(2.0) * stageLength_) + 1;
  stepsInStage_ = 0;
}

Acceleration::Acceleration(const Settings& settings, double lipschitz, double convexity,
                           double gradient2)
    : lipschitz_(lipschitz),
      convexity_(std::max(settings.convexity.value_or(convexity), settings.convexityBound)),
      convexityBound_(settings.convexityBound),
      leastCurvature_(convexity_),
      tracksRadius_(settings.variant == Variant::tuned && !settings.radius) {
  const double factor = tracksRadius_ ? kTrackedRadiusFactor : kPaperRadiusFactor;
  radius_ = settings.radius.value_or(factor * std::sqrt(gradient2) / convexity_);
  epsilon_ = EpsilonSchedule(settings, convexity_, radius_, gradient2);
}

double Acceleration::alpha() const { return std::sqrt(convexity_ / lipschitz_); }

// x+ = (x + alpha y - grad h(x) / L) / (1 + alpha), before the prox
// y+ = (y + alpha x+ - (alpha / mu) (grad h(x+) + q)) / (1 + alpha)
StepRule Acceleration::rule() const {
  const double weight = 1 / (1 + alpha());
  StepRule step;
  step.length = weight / lipschitz_;
  step.pull = alpha() * weight;
  step.keep = weight;
  step.trialDescent = alpha() * weight / convexity_;
  return step;
}

// R_k^2 - (1 + alpha) |x+ - y+|^2
double Acceleration::uncoveredRadius2(const Segment& segment) const {
  return (1 - convexityBound_ / convexity_) * radius_ * radius_ -
         (1 + alpha()) * segment.momentum().gap2;
}

double Acceleration::convexityFloor() const {
  return std::max(epsilon_.floor(lipschitz_), convexityBound_);
}

// The largest mu, up to the current one, for which b2 <= 0.
double Acceleration::affordableConvexity(const Segment& segment) const {
  const double radius2 = uncoveredRadius2(segment);
  if (radius2 <= 0) return convexity_;
  // The root of a pure number, so that a change of units leaves its rounding as it is.
  const double ratio = std::cbrt(segment.momentum().before2 / lipschitz_ / lipschitz_ / radius2);
  return std::min(convexity_, std::max(convexityFloor(), ratio * ratio * lipschitz_));
}

Acceleration::Verdict Acceleration::review(const Segment& segment) {
  const double b1 = segment.lipschitzDefect(lipschitz_);
  const double b2 = -segment.momentum().before2 / (2 * lipschitz_) +
                    alpha() * convexity_ / 2 * uncoveredRadius2(segment);
  const double perturbation = (perturbation_ + b1 + b2) / (1 + alpha());
  if (perturbation <= 0) {
    perturbation_ = perturbation;
    return Verdict::accept;
  }

  // No L makes b1 negative where h is not convex, so there a descent is good enough.
  const bool raisesLipschitz = b1 > 0 && (segment.isConvex() || segment.objectiveChange() > 0);
  const double convexity = b2 > 0 ? affordableConvexity(segment) : convexity_;
  if (!raisesLipschitz && convexity > 0.99 * convexity_) {
    perturbation_ = 0;
    return Verdict::acceptUnguarded;
  }
  if (raisesLipschitz) {
    lipschitz_ = kBacktrackingRatio * std::max(lipschitz_, segment.lipschitzEstimate(lipschitz_));
  }
  if (b2 > 0) convexity_ = std::min(convexity, affordableConvexity(segment));
  return Verdict::retry;
}

void Acceleration::adapt(const Segment& segment, double gradient2) {
  if (tracksRadius_) {
    const SegmentSums& sums = segment.sums();
    if (segment.isConvex())
      leastCurvature_ = std::min(leastCurvature_, sums.curvature / sums.metricStep2);
    radius_ = kTrackedRadiusFactor * std::sqrt(gradient2) / leastCurvature_;
  }
  convexity_ = affordableConvexity(segment);
  lipschitz_ = segment.lipschitzEstimate(lipschitz_);
  convexity_ = std::max(std::min(convexity_, lipschitz_), convexityBound_);
  epsilon_.advance(gradient2);
}

void Acceleration::restart(bool futile) {
  if (futile) lipschitz_ = std::max(lipschitz_, kBacktrackingRatio * restartLipschitz_);
  restartLipschitz_ = lipschitz_;
}

}  // namespace a2gd
