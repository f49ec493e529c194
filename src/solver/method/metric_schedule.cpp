#include "method/metric_schedule.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace a2gd {

namespace {

/// From this size, even a cheap gradient gains time by multigrid.
constexpr double kLarge = 40000;
/// With fewer, the pairs alone learn the Hessian as soon as probes would.
constexpr double kLeastUnknowns = 50;
/// A solve is slow once the residual has not fallen tenfold in this many evaluations.
constexpr std::int64_t kSlowDecade = 13;
/// A residual that falls more slowly than this says nothing for a metric.
constexpr double kLeastRate = 0.02;

}  // namespace

MetricSchedule::MetricSchedule(double residual, double unknowns)
    : isLarge_(unknowns >= kLarge), residual_(residual) {
  beginPhase();
  if (unknowns < kLeastUnknowns) stopLooking();
}

// A metric then costs about 400 steps, and a square grid needs fewer than 5 sqrt(n).
std::int64_t MetricSchedule::patienceIfCheap(double unknowns) {
  return unknowns >= kLarge ? 0
                            : static_cast<std::int64_t>(std::min(400.0, 5 * std::sqrt(unknowns)));
}

void MetricSchedule::beginPhase() {
  now_.residual = residual_;
  start_ = older_ = newer_ = leap_ = now_;
}

void MetricSchedule::observe(std::int64_t evaluations, double fall, double residual) {
  // The first steps may be too short to change the residual, which says nothing of the problem.
  if (std::abs(residual - residual_) > 0.1 * residual_) ++tellingSteps_;
  residual_ = residual;
  now_ = {now_.time + evaluations, now_.fall + fall, std::min(now_.residual, residual)};
  if (now_.residual < leap_.residual / 10) leap_ = now_;
  if (now_.time - newer_.time >= std::max<std::int64_t>(4, (now_.time - start_.time) / 4)) {
    older_ = std::exchange(newer_, now_);
  }
}

// On a fine grid, plain steps soon leave steep layers, which mislead Newton's method.
bool MetricSchedule::hasStartedSlowly() const {
  return isLarge_ && start_.time == 0 && tellingSteps_ >= 2 && now_.residual > start_.residual / 2;
}

bool MetricSchedule::isLookDue() const {
  return now_.time >= nextLook_ && (hasStartedSlowly() || now_.time - leap_.time >= kSlowDecade);
}

std::int64_t MetricSchedule::timeToAfford(int probes) const {
  constexpr int kLeastToCome = 20;  // after such a start
  return hasStartedSlowly() ? probes - kLeastToCome : probes;
}

void MetricSchedule::stopLooking() { nextLook_ = std::int64_t{1} << 50; }

MetricSchedule::Rates MetricSchedule::ratesSince(const Mark& mark) const {
  const auto time = static_cast<double>(std::max<std::int64_t>(1, now_.time - mark.time));
  return {std::log(mark.residual / now_.residual) / time, (now_.fall - mark.fall) / time};
}

void MetricSchedule::beginTrial(int probes) {
  plain_ = ratesSince(older_);
  beginPhase();
  nextReview_ = now_.time + 20 + 3 * static_cast<std::int64_t>(probes);
}

bool MetricSchedule::reachesReview() {
  if (now_.time < nextReview_) return false;
  nextReview_ = now_.time + (now_.time - start_.time) / 2;
  return true;
}

bool MetricSchedule::hasPaid() const {
  const Rates rates = ratesSince(start_);
  // The rates of plain steps decay, about as 1 / time does.
  const auto before = static_cast<double>(start_.time + 1),
             since = static_cast<double>(now_.time - start_.time);
  const double decay = before / since * std::log1p(since / before);
  return rates.ofResidual > std::max(decay * plain_.ofResidual, kLeastRate) ||
         rates.ofObjective > decay * plain_.ofObjective;
}

void MetricSchedule::endTrial() {
  nextLook_ = 3 * now_.time;
  beginPhase();
}

}  // namespace a2gd
