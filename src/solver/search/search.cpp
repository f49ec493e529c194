#include "search/search.hpp"

#include <cmath>

#include "search/probes.hpp"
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
  changed |= iterates_.fit(start, hasMemory, geometry_, keepsVectors);
  changed |= trials_.fit(start, setup.fused);
  objective_.begin(setup.objective);
  needsEvidence_ = setup.needsEvidence;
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
  SingularBounds& walls = trials_.walls();
  if (!continues || point.value.smooth != last.smooth) walls.reset();
  if (isComposite() && !std::isfinite(norm1(point.gradient))) walls.tameSlopes(point);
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
    buildMetric();
    assessStart(continuity);
  });
  if (samePoint && !setup.geometry.source) point.dualResidual2 = lastDualResidual2;
  return continuity;
}

void Search::assessStart(Continuity continuity) {
  const SegmentSums sums = measureCurrent();
  const bool isNew = continuity == Continuity::none || continuity == Continuity::sameSpace;
  const double objective = current().value.total(), residual = std::sqrt(sums.dualResidual2);
  const double unknowns = globalSize(current().x);
  geometry_.beginAt(sums, objective, unknowns, !isNew);
  certifier_.beginAt(sums, !isNew);
  if (!std::isfinite(objective + sums.residual2)) throw Halt{Ending::notFiniteAtStart};
  if (isNew) {
    objective_.noise() = {objective, unknowns};
    iterates_.dropMomentum();
  }
  const Judge::Policy policy{needsEvidence_, geometry_.takesUnits()};
  if (continuity == Continuity::samePoint) return judge_.setPolicy(policy);
  trials_.forgetPoints();
  judge_ = {policy, objective, residual, geometry_.length(), certainNoise()};
  // The units of an earlier solve stand until this one is slow.
  if (continuity != Continuity::none) judge_.observeUnits({}, false);
}

SegmentSums Search::measureCurrent() {
  const SegmentSums sums = trials_.measureCurrent();
  geometry_.requirePositive(sums);
  workspace().current.dualResidual2 = sums.dualResidual2;
  return sums;
}

Contact Search::contact() {
  const SeparableTerm* term = workspace().fusibleTerm();
  if (!term) return {};
  const Point& point = current();
  return {*term, point.x, point.gradient, geometry_.softness(globalSize(point.x))};
}

void Search::buildMetric() {
  Point& point = workspace().current;
  if (geometry_.source()) geometry_.build(point.x);
  if (geometry_.appliesPc()) {
    geometry_.preconditioner()->contact() = contact();
    geometry_.preconditioner()->setUp();
  }
  if (geometry_.source() || geometry_.found()) trials_.complete(point);
}

bool Search::followContact() {
  Preconditioner& preconditioner = *geometry_.preconditioner();
  Contact newer = contact();
  if (preconditioner.contact().resembles(newer)) return false;
  preconditioner.contact() = std::move(newer);
  preconditioner.setUp();
  return true;
}

void Search::useFound(std::unique_ptr<FoundMetric> found) {
  geometry_.setFound(std::move(found));
  iterates_.fitDescents(current().x, geometry_);
  judge_.setPolicy({needsEvidence_, geometry_.takesUnits()});
}

Vec Search::gradientAt(Vec point) {
  Point& trial = iterates_.takeTrial();
  A2GD_CALL(VecCopy(point, trial.x));
  const bool isFinite = trials_.evaluateAside();
  objective_.takeVotes();
  return isFinite ? trial.gradient.get() : nullptr;
}

void Search::refreshMetric(bool fromHessian) {
  if (fromHessian) geometry_.source()->takeHessian(current().x);
  buildMetric();
  judge_.observeNewMetric(std::sqrt(measureCurrent().dualResidual2), geometry_.length());
}

void Search::adoptUnits(std::unique_ptr<MeasuredUnits> units) {
  geometry_.adoptUnits(std::move(units));
  if (MetricReport& report = statistics_.metric; report.origin == TAO_A2GD_ORIGIN_NONE) {
    report.origin = TAO_A2GD_ORIGIN_DIAGONAL;
    report.foundAfter = statistics_.evaluations;
  }
  trials_.forgetMapping();
  const SegmentSums sums = measureCurrent();
  geometry_.beginAt(sums, current().value.total(), globalSize(current().x), false);
  certifier_.calibrate();
  judge_.observeNewMetric(std::sqrt(sums.dualResidual2), geometry_.length());
}

std::optional<Search::Continuity> Search::lookCloser(Look look) {
  if (look == Look::atNoise) {
    if (const auto continuity = confirmObjective()) return continuity;
    const double known = certainNoise();
    const double ofGradient = probeNoise(*this) * std::sqrt(current().dualResidual2);
    judge_.observeNoise(ofGradient, certainNoise() > 10 * known);
    return std::nullopt;
  }
  const PetscInt before = statistics_.evaluations;
  Findings findings = probeUnits(*this, look == Look::atStart);
  if (findings.units) statistics_.metric.probes += statistics_.evaluations - before;
  if (findings.units && objective_.mayEvaluate()) {  // a change of h would look like new units
    if (const auto continuity = confirmObjective()) return continuity;
  }
  judge_.observeUnits(findings.prospect, findings.units != nullptr);
  if (!findings.units) return std::nullopt;
  adoptUnits(std::move(findings.units));
  return Continuity::none;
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
    if (verdict.look == Look::none) return;
    if (const auto continuity = lookCloser(verdict.look)) throw Restart{*continuity};
  }
}

Segment Search::observe(const Segment& segment) {
  if (segment.isFinite() && segment.defiesConvexity() && objective_.mayEvaluate()) {
    if (const auto continuity = confirmObjective()) throw Restart{*continuity};
  }
  judge_.observeTrial(segment);
  return segment;
}

void Search::acceptPoint(const Segment& segment) {
  iterates_.advance(segment);
  objective_.trust();
  geometry_.observeMove(segment.sums());
  trials_.walls().countStep();
  judge_.observeStep(segment, certifier_.certify(segment.sums()), certainNoise());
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
  if (!trials_.evaluate() || !std::isfinite(residual)) return false;
  objective_.takeVotes();
  const double penalty = work.term->value(work.trial.x);
  work.trial.value.penalty = std::isfinite(penalty) ? penalty : work.current.value.penalty;
  const Segment segment = trials_.unmeasured();
  iterates_.advance(segment);
  objective_.trust();
  work.current.residualNorm = residual;
  work.current.certified = false;
  judge_.observeStep(segment, residual, certainNoise());
  return true;
}

void Search::evaluateLastAtX() {
  if (!objective_.wasLastAt(current()) && objective_.mayEvaluate()) gradientAt(current().x);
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
      gradientAt(origin);
      source->restoreHessian();
    }
    geometry_.build(point.x);
    if (geometry_.appliesPc()) geometry_.preconditioner()->setUp();
    trials_.complete(point);
  }
  archive.vec("residual", point.residual);
}

}  // namespace a2gd
