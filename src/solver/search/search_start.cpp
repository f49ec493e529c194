// The start of a solve: work vectors, the first point, and the metric.
#include <algorithm>
#include <cmath>

#include "method/halt.hpp"
#include "search/search.hpp"
#include "support/collective.hpp"

namespace a2gd {
namespace {

constexpr double kProbeFraction = 1e-3;

bool isOneHostArray(Vec vec) { return hasType(vec, VECSEQ) || hasType(vec, VECMPI); }

/// Creates or drops a vector as needed, and returns whether that changed anything.
bool provide(Owned<Vec>& vec, bool needed, Vec model) {
  if (needed == (vec != nullptr)) return false;
  vec = needed ? duplicate(model) : Owned<Vec>();
  return true;
}

}  // namespace

/// Returns whether the vectors of the last solve still serve.
bool Search::allocate(bool recycles) {
  Vec x = setup_.solution;
  const bool keeps = work_.current.x == x || (recycles && haveSameLayout(work_.current.x, x));
  if (!keeps) {
    work_ = {};
    best_ = {};
    residual_.reset();
    weightedResidual_.reset();
  }
  bool changed = (work_.separable != nullptr) != (nonsmooth_.separable != nullptr);
  work_.separable = nonsmooth_.separable.get();
  work_.general = nonsmooth_.general.get();
  work_.current.x = Owned<Vec>::share(x);
  work_.current.gradient = Owned<Vec>::share(setup_.gradient);
  for (Owned<Vec>* vec : {&work_.trial.x, &work_.trial.gradient, &work_.y, &work_.trialY}) {
    changed |= provide(*vec, true, x);
  }
  changed |= provide(work_.current.descent, hasMetric() && !work_.separable, x);
  changed |= provide(work_.trial.descent, hasMetric() && !work_.separable, x);
  changed |= provide(work_.current.subgradient, work_.general != nullptr, x);
  changed |= provide(work_.trial.subgradient, isComposite(), x);

  isFused_ = setup_.fused && isOneHostArray(x);
  kernel_ = isFused_ ? makeFusedKernel() : makePlainKernel(x);
  return !changed;
}

Search::Continuity Search::begin(const Setup& setup, bool recycles) {
  const bool hadMetric = hasMetric();
  NonsmoothPart nonsmooth = ProblemData::of(tao_).nonsmoothPart(tao_, setup.solution);
  if (setup.metric && (nonsmooth.general || (nonsmooth.separable && !setup.metric->isDiagonal()))) {
    throw Error(nonsmooth.general
                    ? "a metric cannot be combined with l1-2 or a user's prox; use "
                      "-tao_a2gd_pc_type none"
                    : "bounds and l1 need a diagonal metric; use -tao_a2gd_pc_type jacobi or none",
                PETSC_ERR_SUP);
  }
  setup_ = setup;
  nonsmooth_ = std::move(nonsmooth);
  const bool continues = allocate(recycles) && recycles && hadMetric == hasMetric();
  const Value last = work_.current.value;
  const double lastDualResidual2 = work_.current.dualResidual2;

  enterDomain();
  evaluate(work_.current);
  // A step finds g as a by-product, with other rounding errors than here.
  Value& value = work_.current.value;
  const bool samePoint = continues && value.smooth == last.smooth &&
                         std::abs(value.penalty - last.penalty) <= TrialScreen().noise(value, last);
  if (samePoint) value = last;
  if (hasMetric() && std::isfinite(work_.current.value.total())) {
    setup_.metric->setUp(work_.current.x);
  }
  if (!samePoint) screen_ = {};
  measureCurrent(!samePoint);
  if (!samePoint) dropMomentum();
  if (samePoint && !hasMetric()) work_.current.dualResidual2 = lastDualResidual2;
  return samePoint ? Continuity::samePoint : continues ? Continuity::sameSpace : Continuity::none;
}

void Search::enterDomain() {
  Point& point = work_.current;
  point.value.penalty = 0;
  if (work_.separable) {
    work_.separable->project(point.x);
    point.value.penalty = work_.separable->value(point.x);
  } else if (work_.general) {
    point.value.penalty = work_.general->value(point.x);
    if (work_.general->isIndicator() || !std::isfinite(point.value.penalty)) {
      A2GD_CALL(VecCopy(point.x, work_.trial.x));
      point.value.penalty = work_.general->prox(work_.trial.x, PETSC_SQRT_MACHINE_EPSILON, point.x);
    }
    A2GD_CALL(VecSet(point.subgradient, 0));
  }
}

void Search::measureCurrent(bool isNewPoint) {
  Point& point = work_.current;
  hasBest_ = false;
  point.certified = !work_.general;
  if (work_.separable) work_.separable->leastResidual(point.x, point.gradient, work_.trial.x);
  const double residual = norm2(work_.separable ? work_.trial.x : point.gradient);
  point.residual = residual;
  if (!std::isfinite(point.value.total() + residual)) throw Halt{Halt::Cause::notFiniteAtStart};
  point.dualResidual2 = residual * residual;
  if (hasMetric()) applyMetricToCurrent();
  point.residual = residualInTaoNorm(point, residual);

  const double size = norm2(point.x);
  if (isNewPoint) watch_ = ProgressWatch(point.value.total(), residual, size);
  // Both lengths scale as 1 / f. The first moves x by its own size, the second would take f to 0.
  const double bySize = (size > 0 ? size : 1) * residual / point.dualResidual2;
  const double byValue = std::abs(point.value.total()) / point.dualResidual2;
  probeLength_ = kProbeFraction * (size == 0 && byValue > 0 ? std::min(bySize, byValue) : bySize);
  if (!std::isfinite(probeLength_)) probeLength_ = 1;
}

void Search::applyMetricToCurrent() {
  Point& point = work_.current;
  Vec residual = point.gradient;
  Vec descent = point.descent;
  if (work_.separable) {
    nonsmooth_.separable->setInverseMetric(setup_.metric->inverseDiagonal(point.x));
    residual = work_.trialY;
    descent = work_.trial.subgradient;
    work_.separable->leastResidual(point.x, point.gradient, residual);
  }
  setup_.metric->apply(residual, descent);
  StepSums sums;
  sums.residual2 = dot(residual, residual);
  sums.dualResidual2 = point.dualResidual2 = dot(residual, descent);
  Metric::requirePositive(sums);
}

void Search::refreshMetric() {
  setup_.metric->refresh(work_.current.x);
  applyMetricToCurrent();
}

}  // namespace a2gd
