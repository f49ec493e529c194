#include "search/certifier.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "method/noise_level.hpp"
#include "problem/residual_norm.hpp"

namespace a2gd {

double Certifier::inTaoNorm(double euclidean) {
  const Point& point = work_.current;
  Mat norm = residualNormOf(tao_);
  if (!norm || !std::isfinite(euclidean)) return euclidean;
  if (work_.hasLeastResidual()) return weightedNorm(norm, point.residualOrGradient(), weighted_);
  provide(sum_, true, point.x);
  A2GD_CALL(VecWAXPY(sum_, 1, point.gradient, point.subgradient));
  return weightedNorm(norm, sum_, weighted_);
}

void Certifier::beginAt(const SegmentSums& sums, bool keepsAccuracy) {
  sum_.reset();
  weighted_.reset();
  Point& point = work_.current;
  point.certified = work_.hasLeastResidual();
  point.residualNorm = inTaoNorm(std::sqrt(sums.residual2));
  if (!keepsAccuracy) accuracy_ = {};
  calibrate();
}

// An error e leaves a gap of about e |grad h| in f, whatever the step. With steps that move x by no
// more than a few times its length, a residual r of at least e / step keeps that gap within a few
// r |x|, which is what the residual itself promises.
void Certifier::calibrate() {
  const Point& point = work_.current;
  accuracy_.compareNorms(point.residualNorm, std::sqrt(point.dualResidual2));
  longestStep_ = kInfinity;
  if (!work_.term || !work_.term->isIterative()) return;
  const double step = 2 * geometry_.length() / geometry_.dualNorm(point.gradient);
  if (step > 0) longestStep_ = step;
}

ProxQuery Certifier::queryFor(double length) const {
  return {length, geometry_.inverseDiagonal(),
          accuracy_.tolerance(std::min(length, longestStep_), work_.current.residualNorm)};
}

void Certifier::recordProx(const ProxQuery& query, double error, bool isOfG) {
  isOfG_ = isOfG;
  query_ = query;
  proxError_ = error;
}

// x+ minimises g + |. - w|^2 / (2 length), so g(x+) - g(x) <= <q, dx> + |dx|^2 / (2 length).
bool Certifier::findsProxFault(const SegmentSums& sums) {
  if (work_.hasLeastResidual()) return false;
  const Value &from = work_.current.value, &to = work_.trial.value;
  const double excess = to.penalty - from.penalty - sums.penaltySlope -
                        sums.metricStep2 / (2 * query_.step) - NoiseLevel::assumed(from, to);
  return std::isfinite(excess) &&
         accuracy_.observe(excess, proxError_, query_.tolerance, work_.term->isIterative());
}

double Certifier::certify(const SegmentSums& sums) {
  Point& point = work_.current;
  point.dualResidual2 = sums.dualResidual2;
  point.certified = isOfG_ || work_.hasLeastResidual();
  point.residualNorm = inTaoNorm(std::sqrt(sums.residual2));
  const double residual = std::sqrt(sums.dualResidual2);
  if (work_.hasLeastResidual()) return residual;
  // q = (w - x+) / length has the error of x+, magnified: no less can be vouched for.
  const double rounding = std::numeric_limits<double>::epsilon() * std::sqrt(sums.size2);
  const double least = std::max(proxError_, rounding) / std::min(query_.step, longestStep_);
  calibrate();
  point.residualNorm = std::max(point.residualNorm, accuracy_.inTaoNorm(least));
  return std::max(residual, least);
}

}  // namespace a2gd
