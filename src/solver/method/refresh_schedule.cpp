#include "method/refresh_schedule.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace a2gd {
namespace {

// Factors by which the residual falls.
constexpr double kFastInTwoSteps = 0.15;
constexpr double kSluggishInOneStep = 0.65;
constexpr double kStaleDrift = 0.1;
constexpr double kLongestContactWait = 9;

}  // namespace

RefreshSchedule::Need RefreshSchedule::need(double residual, const Situation& situation) {
  ++steps_;
  ++matrixSteps_;
  const double earlier = std::exchange(residuals_[0], std::exchange(residuals_[1], residual));
  if (steps_ == kFirstWait) settledResidual_ = residual;
  if (isForced_ && matrixSteps_ > wait_) return Need::matrix;
  if (steps_ <= kFirstWait || residual < kFastInTwoSteps * earlier) return Need::nothing;
  const bool hasDrifted = situation.hasHessian && !isForced_ && drift_ > kStaleDrift;
  const double stepsToMatrix = std::max(wait_, 0.5 * situation.probes) - matrixSteps_;
  if (hasDrifted && stepsToMatrix < kFirstWait)
    return stepsToMatrix < 0 ? Need::matrix : Need::nothing;
  return situation.hasContact && steps_ > contactWait_ ? Need::contact : Need::nothing;
}

bool RefreshSchedule::isSluggish() const {
  const double steps = steps_ - kFirstWait;
  return steps >= 4 && fitsModel() &&
         residuals_[1] > settledResidual_ * std::pow(kSluggishInOneStep, steps);
}

void RefreshSchedule::countRebuild(Need need, const Situation& situation) {
  const double growth = situation.isCheap ? 1.15 : 1.5;
  if (need == Need::contact) contactWait_ *= growth;
  // A stale contact spoils whole steps, and a sparse PC costs no more than about ten.
  if (situation.hasSprings) contactWait_ = std::min(contactWait_, kLongestContactWait);
  steps_ = 0;
  if (need != Need::matrix) return;
  if (matrixSteps_ > wait_) wait_ *= growth;
  matrixSteps_ = 0;
  drift_ = 0;
}

}  // namespace a2gd
