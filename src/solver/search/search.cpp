// Moves of x and y. The other search_*.cpp files have the start, the trials and the checks.
#include "search/search.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "search/residual_norm.hpp"

namespace a2gd {
namespace {

void copyPoint(const Point& from, Point& to) {
  const auto copy = [](Vec source, Owned<Vec>& target) {
    if (!source) return;
    if (!target) target = duplicate(source);
    A2GD_CALL(VecCopy(source, target));
  };
  copy(from.x, to.x);
  copy(from.gradient, to.gradient);
  copy(from.subgradient, to.subgradient);
  to.value = from.value;
  to.residualNorm = from.residualNorm;
  to.certified = from.certified;
}

}  // namespace

void Search::rememberIfBest(const Segment& segment) {
  if (hasBest_) {
    hasBest_ = segment.value().total() > best_.value.total();
  } else if (segment.objectiveChange() > segment.noise() && work_.current.certified) {
    copyPoint(work_.current, best_);
    hasBest_ = true;
  }
}

void Search::advanceTo(const Segment& segment) {
  if (setup_.keepsBest) rememberIfBest(segment);
  std::swap(work_.current, work_.trial);
  trialIsPreviousX_ = true;
  mayBeStale_ = false;
  // Where the least residual makes q needless at x, there is one for both points.
  if (!work_.trial.subgradient) std::swap(work_.current.subgradient, work_.trial.subgradient);
}

void Search::acceptPoint(const Segment& segment) {
  advanceTo(segment);
  const SegmentSums& sums = segment.sums();
  Point& point = work_.current;
  point.dualResidual2 = sums.dualResidual2;
  point.certified = true;
  double residual = std::sqrt(sums.residual2);
  point.residualNorm = residualInTaoNorm(point, residual);
  if (!hasLeastResidual()) {
    // q = (w - x+) / length has the error of x+, magnified: no less can be vouched for.
    const double rounding = std::numeric_limits<double>::epsilon() * std::sqrt(sums.size2);
    proxAccuracy_.compareNorms(point.residualNorm, std::sqrt(sums.dualResidual2));
    const double least = proxAccuracy_.residualOf(proxError_, lastQuery_.step);
    residual = std::max({residual, rounding / lastQuery_.step, least});
    point.residualNorm = residualNormOf(tao_) ? std::max(point.residualNorm, least) : residual;
    if (statistics_.initial_residual == 0)
      statistics_.initial_residual = std::sqrt(segment.momentum().before2);
  }
  gap_.reset();
  watch_.observe(segment, residual);
}

bool Search::moveUncertified(double residual) {
  checkProgress();
  if (!evaluateAt(work_.trial) || !std::isfinite(residual)) return false;
  if (setup_.vote) {
    votes_ = setup_.vote();
    allReduceInPlace(commOf(tao_), reinterpret_cast<double*>(&votes_),
                     sizeof(Shares) / sizeof(double));
  }
  const double penalty = work_.term->value(work_.trial.x);
  work_.trial.value.penalty = std::isfinite(penalty) ? penalty : work_.current.value.penalty;
  StepKernel::Totals totals;
  totals.sums.segment.step2 = kInfinity;  // unknown, and so not at rounding level
  const Segment segment = makeSegment(totals, work_.current.value);
  advanceTo(segment);
  work_.current.residualNorm = residual;
  work_.current.certified = false;
  watch_.observe(segment, residual);
  return true;
}

void Search::accept(const Segment& segment) {
  acceptPoint(segment);
  std::swap(work_.y, work_.trialY);
  gap_.advance(true);
  gapLength_ = std::sqrt(segment.momentum().gap2);
}

void Search::acceptMomentum() {
  std::swap(work_.y, work_.trialY);
  gap_.advance(false);
}

void Search::dropMomentum() {
  A2GD_CALL(VecCopy(work_.current.x, work_.y));
  gap_.reset();
  gapLength_ = 0;
}

void Search::scaleMomentum(double factor) {
  A2GD_CALL(VecAXPBY(work_.y, 1 - factor, factor, work_.current.x));
  gap_.scale(factor);
  gapLength_ *= factor;
}

double Search::residualInTaoNorm(const Point& point, double euclidean) {
  Mat norm = residualNormOf(tao_);
  if (!norm) return euclidean;
  if (hasLeastResidual()) return weightedNorm(norm, point.residualOrGradient(), weightedResidual_);
  if (!certifiedResidual_) certifiedResidual_ = duplicate(point.x);
  A2GD_CALL(VecWAXPY(certifiedResidual_, 1, point.gradient, point.subgradient));
  return weightedNorm(norm, certifiedResidual_, weightedResidual_);
}

void Search::getLastMove(Vec step) const {
  A2GD_CALL(trialIsPreviousX_ ? VecWAXPY(step, -1, work_.trial.x, work_.current.x)
                              : VecSet(step, 0));
}

void Search::returnToBest() {
  if (hasBest_) copyPoint(best_, work_.current);
}

}  // namespace a2gd
