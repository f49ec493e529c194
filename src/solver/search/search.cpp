#include "search/search.hpp"

#include <cmath>

#include "search/noise_probe.hpp"
#include "terms/term_choice.hpp"

namespace a2gd {
namespace {

std::unique_ptr<Term> makeTermFor(Tao tao, Vec start, const Search::Setup& setup) {
  const TermChoice& choice = TermChoice::of(tao);
  std::unique_ptr<Term> term = choice.makeTerm(start, choice.makeBox(start));
  if (term && !setup.takesTerm) {
    TaoType type = nullptr;
    A2GD_CALL(TaoGetType(tao, &type));
    throw Error(concat("-tao_type ", type, " handles neither bounds nor a proximal term; use a2gd"),
                PETSC_ERR_SUP);
  }
  const MetricSource* metric = setup.geometry.source;
  if (metric && term && !term->separable() && !(term->takesMetric() && metric->isDiagonal())) {
    throw Error(
        concat("this metric cannot be combined with the proximal term '", choice.kind().name,
               "'; use -tao_a2gd_pc_type ", term->takesMetric() ? "jacobi or " : "", "none"),
        PETSC_ERR_SUP);
  }
  return term;
}

}  // namespace

/// Returns whether the vectors of the last solve still serve.
bool Search::fit(Vec start, const Setup& setup, bool recycles) {
  iterates_.forgetPoint();
  const Term* term = (workspace().term = makeTermFor(tao_, start, setup)).get();
  const bool keepsVectors = recycles && haveSameLayout(workspace().y, start);
  const bool hasMemory = setup.takesMemorySteps(term);
  bool changed = geometry_.fit(start, setup.geometry, term, hasMemory, keepsVectors);
  changed |= iterates_.fit(start, hasMemory, geometry_.appliesPc(), keepsVectors);
  changed |= trials_.fit(start, setup.fused);
  objective_.begin(setup.objective);
  longestMultiple_ = setup.longestMultiple;
  return !changed;
}

Search::Continuity Search::begin(Vec start, const Setup& setup, bool recycles) {
  const bool continues = fit(start, setup, recycles);
  Point& point = workspace().current;
  const Value last = point.value;
  const double lastDualResidual2 = point.dualResidual2;
  iterates_.beginAt(start, setup.keepsBest);
  if (!objective_.evaluate(point)) throw Halt{Ending::notFiniteAtStart};
  // A step finds g as a by-product, with other rounding errors than here.
  Value& value = point.value;
  const bool samePoint = continues && value.smooth == last.smooth &&
                         std::abs(value.penalty - last.penalty) <= NoiseLevel::assumed(value, last);
  if (samePoint) value = last;
  if (!samePoint) trials_.forgetMapping();
  const Continuity continuity = samePoint   ? Continuity::samePoint
                                : continues ? Continuity::sameSpace
                                            : Continuity::none;
  if (geometry_.source()) geometry_.source()->beginSolve(point.x);
  inAnyMetric([&](bool) {
    if (geometry_.source()) buildMetric();
    assessStart(continuity);
  });
  if (samePoint && !geometry_.source()) point.dualResidual2 = lastDualResidual2;
  return continuity;
}

void Search::assessStart(Continuity continuity) {
  const SegmentSums sums = measureCurrent();
  const bool isNew = continuity == Continuity::none || continuity == Continuity::sameSpace;
  certifier_.beginAt(sums, !isNew);
  const double objective = current().value.total(), residual = std::sqrt(sums.residual2);
  if (!std::isfinite(objective + residual)) throw Halt{Ending::notFiniteAtStart};
  geometry_.beginAt(sums, objective, globalSize(current().x), !isNew);
  if (continuity != Continuity::samePoint) judge_ = {objective, residual, std::sqrt(sums.size2)};
  if (!isNew) return;
  objective_.noise() = {};
  iterates_.dropMomentum();
}

SegmentSums Search::measureCurrent() {
  const SegmentSums sums = trials_.measureCurrent();
  geometry_.requirePositive(sums);
  workspace().current.dualResidual2 = sums.dualResidual2;
  return sums;
}

void Search::buildMetric() {
  Point& point = workspace().current;
  const SeparableTerm* term = geometry_.appliesPc() ? workspace().fusibleTerm() : nullptr;
  geometry_.source()->restrictTo(term ? term->freeEntries(point.x, point.gradient) : Owned<Vec>());
  geometry_.build(point.x);
  trials_.complete(point);
}

void Search::refreshMetric(bool fromHessian) {
  if (fromHessian) geometry_.source()->takeHessian(current().x);
  buildMetric();
  measureCurrent();
}

std::optional<Search::Continuity> Search::confirmObjective() {
  Point& point = workspace().current;
  const std::optional<double> change = objective_.findChange(point);
  if (!change) return std::nullopt;
  const Continuity continuity =
      *change < point.residualNorm / 2 ? Continuity::perturbed : Continuity::sameSpace;
  trials_.complete(point);
  iterates_.forgetBest();
  assessStart(continuity);
  return continuity;
}

void Search::hearJudge() {
  for (;;) {
    const Verdict verdict = judge_.verdict(objective_.mayEvaluate());
    if (verdict.ending) throw Halt{*verdict.ending};
    if (!verdict.looksCloser) return;
    if (const auto continuity = confirmObjective()) throw ObjectiveChanged{*continuity};
    judge_.observeProbe(probeNoise(*this));
  }
}

Segment Search::observe(const Segment& segment) {
  if (segment.isFinite() && segment.defiesConvexity() && objective_.mayEvaluate()) {
    if (const auto continuity = confirmObjective()) throw ObjectiveChanged{*continuity};
  }
  judge_.observeTrial(segment);
  return segment;
}

void Search::acceptPoint(const Segment& segment) {
  iterates_.advance(segment);
  objective_.trust();
  judge_.observeStep(segment, certifier_.certify(segment.sums()));
  if (!workspace().hasLeastResidual() && statistics_.initial_residual == 0) {
    statistics_.initial_residual = std::sqrt(segment.momentum().before2);
  }
}

void Search::accept(const Segment& segment) {
  acceptPoint(segment);
  iterates_.advanceMomentum(segment);
}

bool Search::moveUncertified(double residual) {
  hearJudge();
  Workspace& work = workspace();
  judge_.countEvaluation();
  if (!objective_.evaluate(work.trial) || !std::isfinite(residual)) return false;
  objective_.takeVotes();
  const double penalty = work.term->value(work.trial.x);
  work.trial.value.penalty = std::isfinite(penalty) ? penalty : work.current.value.penalty;
  const Segment segment = trials_.unmeasured();
  iterates_.advance(segment);
  objective_.trust();
  work.current.residualNorm = residual;
  work.current.certified = false;
  judge_.observeStep(segment, residual);
  return true;
}

void Search::persist(Archive& archive) {
  Point& point = workspace().current;
  iterates_.persist(archive);
  objective_.noise().persist(archive);
  certifier_.persist(archive);
  judge_.persist(archive);
  trials_.persist(archive);
  geometry_.persist(archive, point.x);
  if (MetricSource* source = geometry_.source(); source && archive.isReading()) {
    // Applications compute the Hessian from what the last evaluation left behind.
    if (Vec origin = source->hessianPoint()) {
      A2GD_CALL(VecCopy(origin, workspace().trial.x));
      objective_.evaluate(workspace().trial);
      source->restoreHessian();
    }
    geometry_.build(point.x);
    trials_.complete(point);
  }
  archive.vec("residual", point.residual);
}

}  // namespace a2gd
