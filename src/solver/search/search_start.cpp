// The start of a solve: work vectors, the first point, and the metric.
#include <algorithm>
#include <cmath>

#include "method/halt.hpp"
#include "search/search.hpp"
#include "terms/term_choice.hpp"

namespace a2gd {
namespace {

constexpr double kProbeFraction = 1e-3;

/// Creates or drops a vector as needed, and returns whether that changed anything.
bool provide(Owned<Vec>& vec, bool needed, Vec model) {
  if (needed == (vec != nullptr)) return false;
  vec = needed ? duplicate(model) : Owned<Vec>();
  return true;
}

/// 1 where an entry is not held at a kink or a bound, and 0 elsewhere.
Owned<Vec> freeEntries(const SeparableTerm& term, const Point& point) {
  Owned<Vec> free = duplicate(point.x);
  Sweep sweep(point.x);
  sweep.forEachPart([&] {
    const Column x = sweep.read(point.x), r = sweep.scratch(), out = sweep.write(free);
    const Column low = sweep.scratch(), high = sweep.scratch();
    term.leastResidual(sweep, x, sweep.read(point.gradient), r);
    sweep.map([=](auto at) {
      at.store(low, -Box::kNone);
      at.store(high, Box::kNone);
    });
    term.moveWithinPiece(sweep, x, r, low, low);
    term.moveWithinPiece(sweep, x, r, high, high);
    sweep.map([=](auto at) { at.store(out, ifPositive(at(high) - at(low), 1, 0)); });
  });
  return free;
}

}  // namespace

/// Returns whether the vectors of the last solve still serve.
bool Search::allocate(Vec start, bool recycles) {
  if (!recycles || !haveSameLayout(work_.y, start)) {
    work_ = {{}, {}, {}, {}, {}, std::move(work_.term), {}};
    best_ = {};
    certifiedResidual_.reset();
    weightedResidual_.reset();
    gradientChange_.reset();
  }
  const bool isDiagonal = hasMetric() && setup_.metric->isDiagonal() &&
                          (isComposite() || !setup_.metric->hasNullSpace());
  const bool hasMemory = setup_.takesMemorySteps(work_.term.get());
  // Beside a g, a PC serves memory steps alone, and the other steps take its matrix's diagonal.
  const bool appliesPc = hasMetric() && !isDiagonal && (hasMemory || !isComposite());
  bool changed = provide(work_.inverseMetric, isDiagonal || (hasMetric() && isComposite()), start);
  changed |= provide(work_.proxArgument, hasMemory && !hasLeastResidual(), start);
  for (Point* point : {&work_.current, &work_.trial}) {
    changed |= provide(point->x, true, start);
    changed |= provide(point->gradient, true, start);
    changed |= provide(point->residual, work_.fusibleTerm() || work_.proxArgument, start);
    changed |= provide(point->descent, appliesPc, start);
  }
  changed |= provide(work_.current.subgradient, !hasLeastResidual(), start);
  changed |= provide(work_.trial.subgradient, isComposite(), start);
  changed |= provide(work_.y, true, start);
  changed |= provide(work_.trialY, true, start);
  const bool wasFused = isFused();
  kernel_.emplace(start, setup_.fused);
  return !changed && wasFused == isFused();
}

Search::Continuity Search::begin(Vec start, const Setup& setup, bool recycles) {
  hasPoint_ = false;
  const TermChoice& choice = TermChoice::of(tao_);
  work_.term = choice.makeTerm(start, choice.makeBox(start));
  setup_ = setup;
  if (isComposite() && !setup.takesTerm) {
    TaoType type = nullptr;
    A2GD_CALL(TaoGetType(tao_, &type));
    throw Error(concat("-tao_type ", type, " handles neither bounds nor a proximal term; use a2gd"),
                PETSC_ERR_SUP);
  }
  if (hasMetric() && !hasLeastResidual() &&
      !(work_.term->takesMetric() && setup.metric->isDiagonal())) {
    throw Error(
        concat("this metric cannot be combined with the proximal term '", choice.kind().name,
               "'; use -tao_a2gd_pc_type ", work_.term->takesMetric() ? "jacobi or " : "", "none"),
        PETSC_ERR_SUP);
  }
  const bool continues = allocate(start, recycles);
  Point& point = work_.current;
  const Value last = point.value;
  const double lastDualResidual2 = point.dualResidual2;

  A2GD_CALL(VecCopy(start, point.x));
  point.value.penalty = isComposite() ? work_.term->enterDomain(point.x) : 0;
  if (point.subgradient) A2GD_CALL(VecSet(point.subgradient, 0));
  hasPoint_ = true;
  hasBest_ = mayBeStale_ = trialIsPreviousX_ = false;
  votes_ = {};
  if (!evaluateAt(point)) throw Halt{Halt::Cause::notFiniteAtStart};
  // A step finds g as a by-product, with other rounding errors than here.
  Value& value = point.value;
  const bool samePoint = continues && value.smooth == last.smooth &&
                         std::abs(value.penalty - last.penalty) <= TrialScreen().noise(value, last);
  if (samePoint) value = last;
  if (!samePoint) mappingLength_ = 0;
  if (hasMetric()) setup_.metric->beginSolve(point.x);
  const Continuity continuity = samePoint   ? Continuity::samePoint
                                : continues ? Continuity::sameSpace
                                            : Continuity::none;
  inAnyMetric([&](bool) {
    if (hasMetric()) takeMetric();
    assessStart(continuity);
  });
  if (samePoint && !hasMetric()) point.dualResidual2 = lastDualResidual2;
  return continuity;
}

void Search::assessStart(Continuity continuity) {
  Point& point = work_.current;
  const SegmentSums sums = measureCurrent();
  const double residual = std::sqrt(sums.residual2), size = std::sqrt(sums.size2);
  point.certified = hasLeastResidual();
  point.residualNorm = residual;
  if (!std::isfinite(point.value.total() + residual)) throw Halt{Halt::Cause::notFiniteAtStart};
  point.residualNorm = residualInTaoNorm(point, residual);
  if (continuity != Continuity::samePoint) {
    watch_ = ProgressWatch(point.value.total(), residual, size);
  }
  if (continuity == Continuity::none || continuity == Continuity::sameSpace) {
    screen_ = {};
    proxAccuracy_ = {};
    reach_ = Reach(setup_.growsSteps, globalSize(point.x), size);
    dropMomentum();
  }
  proxAccuracy_.compareNorms(point.residualNorm, std::sqrt(point.dualResidual2));
  reach_.setLongest(setup_.longestStep);
  // Both lengths scale as 1 / f. The first moves x by its own size, the second would take f to 0.
  const double bySize = (size > 0 ? size : 1) * residual / point.dualResidual2;
  const double byValue = std::abs(point.value.total()) / point.dualResidual2;
  probeLength_ = kProbeFraction * (size == 0 && byValue > 0 ? std::min(bySize, byValue) : bySize);
  firstLength_ = byValue > 1e-8 * bySize ? std::min(bySize, 2 * byValue) : bySize;
  if (hasMetric()) firstLength_ = 1;  // as for a Hessian
  if (!std::isfinite(probeLength_)) probeLength_ = firstLength_ = 1;
}

/// x is the end of a step of no length.
SegmentSums Search::measureCurrent() {
  Point& point = work_.current;
  const SegmentSums sums = kernel_->measure({}, work_, point, point).sums.segment;
  if (hasMetric()) Metric::requirePositive(sums);
  point.dualResidual2 = sums.dualResidual2;
  return sums;
}

void Search::takeMetric() {
  const Point& point = work_.current;
  const bool restricts = point.descent && isComposite();
  setup_.metric->restrictTo(restricts ? freeEntries(*work_.fusibleTerm(), point) : Owned<Vec>());
  buildMetric();
}

void Search::buildMetric() {
  Point& point = work_.current;
  setup_.metric->build(point.x, work_.inverseMetric, point.descent != nullptr);
  completePoint(point);
}

void Search::refreshMetric(bool fromHessian) {
  if (fromHessian) setup_.metric->computeHessian(work_.current.x);
  takeMetric();
  measureCurrent();
}

}  // namespace a2gd
