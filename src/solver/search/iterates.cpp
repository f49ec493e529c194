#include "search/iterates.hpp"

namespace a2gd {
namespace {

void copyPoint(const Point& from, Point& to) {
  const auto copy = [](Vec source, Owned<Vec>& target) {
    if (!source) return;
    provide(target, true, source);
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

bool Iterates::fit(Vec model, bool hasMemory, const Geometry& geometry, bool keepsVectors) {
  if (!keepsVectors) {
    work_ = {{}, {}, {}, {}, {}, std::move(work_.term)};
    best_ = {};
  }
  bool changed = provide(work_.proxArgument, hasMemory && !work_.hasLeastResidual(), model);
  for (Point* point : {&work_.current, &work_.trial}) {
    changed |= provide(point->x, true, model);
    changed |= provide(point->gradient, true, model);
    changed |= provide(point->residual, work_.fusibleTerm() || work_.proxArgument, model);
  }
  changed |= fitDescents(model, geometry);
  changed |= provide(work_.current.subgradient, !work_.hasLeastResidual(), model);
  changed |= provide(work_.trial.subgradient, work_.term != nullptr, model);
  changed |= provide(work_.y, true, model);
  changed |= provide(work_.trialY, true, model);
  return changed;
}

bool Iterates::fitDescents(Vec model, const Geometry& geometry) {
  work_.hasPcOfMetric = geometry.appliesPc();
  provide(work_.trial.descent, geometry.found() || geometry.appliesPc(), model);
  return provide(work_.current.descent, work_.trial.descent != nullptr, model);
}

void Iterates::beginAt(Vec start, bool keepsBest) {
  Point& point = work_.current;
  A2GD_CALL(VecCopy(start, point.x));
  point.value.penalty = work_.term ? work_.term->enterDomain(point.x) : 0;
  if (point.subgradient) A2GD_CALL(VecSet(point.subgradient, 0));
  keepsBest_ = keepsBest;
  hasPoint_ = true;
  hasBest_ = trialIsPreviousX_ = false;
}

Point& Iterates::takeTrial() {
  trialIsPreviousX_ = false;
  return work_.trial;
}

void Iterates::rememberIfBest(const Segment& segment) {
  if (hasBest_) {
    hasBest_ = segment.value().total() > best_.value.total();
  } else if (segment.objectiveChange() > segment.noise() && work_.current.certified) {
    copyPoint(work_.current, best_);
    hasBest_ = true;
  }
}

void Iterates::advance(const Segment& segment) {
  if (keepsBest_) rememberIfBest(segment);
  std::swap(work_.current, work_.trial);
  trialIsPreviousX_ = true;
  // Where the least residual makes q needless at x, there is one for both points.
  if (!work_.trial.subgradient) std::swap(work_.current.subgradient, work_.trial.subgradient);
  gap_.loseTrack();
}

void Iterates::advanceMomentum(const Segment& segment) {
  std::swap(work_.y, work_.trialY);
  gap_.accept(segment.momentum());
}

void Iterates::acceptMomentum() {
  std::swap(work_.y, work_.trialY);
  gap_.acceptMomentum();
}

void Iterates::dropMomentum() {
  A2GD_CALL(VecCopy(work_.current.x, work_.y));
  gap_.reset();
}

void Iterates::scaleMomentum(double factor) {
  A2GD_CALL(VecAXPBY(work_.y, 1 - factor, factor, work_.current.x));
  gap_.scale(factor);
}

void Iterates::getLastMove(Vec step) const {
  A2GD_CALL(trialIsPreviousX_ ? VecWAXPY(step, -1, work_.trial.x, work_.current.x)
                              : VecSet(step, 0));
}

std::array<double, 2> Iterates::lastMoveAndSize() const {
  std::array<double, 2> squares{};
  Sweep sweep(work_.current.x);
  sweep.forEachPart([&] {
    const Column x = sweep.read(work_.current.x);
    sweep.sum(squares, [x, before = trialIsPreviousX_ ? sweep.read(work_.trial.x) : x](auto at) {
      const auto move = at(x) - at(before);
      return std::array{dot(move, move), dot(at(x), at(x))};
    });
  });
  allReduceInPlace(sweep.comm(), squares.data(), 2);
  return {std::sqrt(squares[0]), std::sqrt(squares[1])};
}

void Iterates::returnToBest() {
  if (hasBest_) copyPoint(best_, work_.current);
}

void Iterates::persist(Archive& archive) {
  Point& point = work_.current;
  archive("smooth", point.value.smooth)("penalty", point.value.penalty);
  archive("dual_residual2", point.dualResidual2)("residual_norm", point.residualNorm);
  archive.vec("x", point.x).vec("y", work_.y).vec("gradient", point.gradient);
  archive.vec("subgradient", point.subgradient);
}

}  // namespace a2gd
