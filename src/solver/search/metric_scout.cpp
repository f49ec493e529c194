#include "search/metric_scout.hpp"

#include <cmath>

#include "geometry/metric_matrix.hpp"
#include "problem/problem_data.hpp"

namespace a2gd {
namespace {

/// For each unknown; a stencil takes fewer.
constexpr double kCheapFlops = 300;

double residualOf(const Search& search) { return std::sqrt(search.current().dualResidual2); }

void warnOfUnusedMatrix(Tao tao) {
  A2GD_CALL(PetscFPrintf(
      commOf(tao), stderr,
      "Warning: a2gd could build no PC on the matrix of TaoA2GDSetMetric(), and goes on "
      "without it. Set -tao_a2gd_pc_type to see why.\n"));
}

void requireFittingPattern(Tao tao, Vec x) {
  Mat pattern = ProblemData::of(tao).hessianPattern;
  if (!pattern) return;
  PetscBool isAssembled = PETSC_FALSE;
  A2GD_CALL(MatAssembled(pattern, &isAssembled));
  collectively(commOf(tao), [&] {
    if (!isAssembled) throw Error("the Hessian's pattern is not assembled");
  });
  requireSizeOf(x, pattern, "the Hessian's pattern");
}

}  // namespace

bool MetricScout::serves(const Search& search, const Setup& setup) {
  Vec x = search.current().x;
  const bool isOnHost = hasAnyType(x, {VECSEQ, VECMPI, VECNEST});
  return setup.choice != MetricChoice::none && isOnHost &&
         search.iterates().workspace().hasLeastResidual();
}

MetricScout::MetricScout(Search& search, MemorySteps& memory, const Setup& setup)
    : search_(search),
      memory_(memory),
      setup_(setup),
      finder_(setup.choice),
      schedule_(residualOf(search), globalSize(search.current().x)),
      evaluations_(search.statistics().evaluations),
      objective_(search.current().value.total()) {
  requireFittingPattern(search.tao(), search.current().x);
}

void MetricScout::account() {
  const PetscInt evaluations = search_.statistics().evaluations;
  const double objective = search_.current().value.total();
  const PetscInt spent = evaluations - std::exchange(evaluations_, evaluations);
  schedule_.observe(spent, std::exchange(objective_, objective) - objective, residualOf(search_));
}

void MetricScout::afterStep() {
  account();
  refresh_.observeDrift(memory_.takeDrift());
}

void MetricScout::relocate(bool isAnotherProblem) {
  evaluations_ = search_.statistics().evaluations;
  objective_ = search_.current().value.total();
  if (FoundMetric* found = search_.geometry().found()) report(*found);
  if (isAnotherProblem) refresh_.observeChangeOfObjective();
}

void MetricScout::beforeStep() {
  const PetscInt probes = search_.statistics().metric.probes;
  try {
    if (FoundMetric* found = search_.geometry().found()) {
      tend(*found);
    } else if (!std::exchange(hasBegun_, true) && finder_.takeGiven(search_)) {
      if (!adopt()) warnOfUnusedMatrix(search_.tao());
    } else if (schedule_.isLookDue() && !search_.judge().seesEnd()) {
      look();
    }
  } catch (const ProbesEnded&) {
    // A metric in use keeps the matrix that it has.
    FoundMetric* found = search_.geometry().found();
    found ? refresh_.countRebuild(RefreshSchedule::Need::matrix, situation(*found)) : drop();
  }
  memory_.charge(search_.statistics().metric.probes - probes);
}

/// A change of h would look like a dense Hessian.
void MetricScout::confirmObjective() {
  if (!search_.objective().mayEvaluate()) throw ProbesEnded();
  if (const auto continuity = search_.confirmObjective()) throw Search::Restart{*continuity};
}

/// Only a callback that logs its flops can show that it is cheap.
std::int64_t MetricScout::patience() {
  if (setup_.choice != MetricChoice::automatic) return 0;
  const double unknowns = globalSize(search_.current().x);
  const double flops = allReduce(commOf(search_.tao()), search_.objective().loggedFlops());
  return flops > 0 && flops < kCheapFlops * unknowns ? MetricSchedule::patienceIfCheap(unknowns)
                                                     : 0;
}

void MetricScout::look() {
  if (const std::int64_t least = patience(); schedule_.now() < least)
    return schedule_.postponeLookTo(least);
  confirmObjective();
  bool hadSource = false;
  while (std::exchange(hasSource_, false) || finder_.advance(search_)) {
    hadSource = true;
    if (finder_.hasProvedDense()) widen();
    if (const std::int64_t time = schedule_.timeToAfford(finder_.probes());
        schedule_.now() < time) {
      hasSource_ = true;
      return schedule_.postponeLookTo(time);
    }
    // The limit must leave room for the steps that use the matrix.
    if (search_.objective().mayEvaluate(2 * finder_.probes()) && adopt()) return;
  }
  if (finder_.hasProvedDense()) widen();
  finder_.rewind();
  hadSource && !finder_.hasProvedDense() ? schedule_.postponeLookTo(5 * schedule_.now())
                                         : schedule_.stopLooking();
}

void MetricScout::widen() {
  search_.statistics().metric.isDense = true;
  if (!setup_.widensMemory) return;
  memory_.widen(search_, MemoryPlan::pairsForDearGradient(globalSize(search_.current().x)));
}

bool MetricScout::takeMatrix(FoundMetric& found) {
  const Owned<Mat> matrix = finder_.matrix(search_);
  return matrix && found.take(matrix, search_.workspace().y);
}

bool MetricScout::adopt() {
  account();
  MetricSchedule trial = schedule_;
  trial.beginTrial(finder_.probes());
  auto found = std::make_unique<FoundMetric>(search_.tao(), setup_.pc, finder_.isHessian());
  if (!takeMatrix(*found)) return false;
  FoundMetric& metric = *found;
  search_.useFound(std::move(found));
  if (!metric.setUp(search_.contact())) {
    search_.useFound(nullptr);
    return false;
  }
  schedule_ = trial;
  refresh_ = {};
  finishBuild(metric);
  return true;
}

void MetricScout::report(FoundMetric& found) {
  MetricReport& report = search_.statistics().metric;
  if (std::exchange(report.origin, finder_.origin()) != finder_.origin()) {
    report.foundAfter = search_.statistics().evaluations;
  }
  report.droppedAfter = 0;
  report.pc = found.pcName();
}

void MetricScout::finishBuild(FoundMetric& found) {
  report(found);
  ++search_.statistics().metric.builds;
  memory_.takeNewPc(search_);
}

RefreshSchedule::Situation MetricScout::situation(FoundMetric& found) const {
  return {finder_.isHessian() && setup_.refreshes, search_.isComposite(),
          found.preconditioner().hasSprings(), found.isCheap(), finder_.probes()};
}

void MetricScout::tend(FoundMetric& found) {
  using Need = RefreshSchedule::Need;
  if (schedule_.reachesReview() && !schedule_.hasPaid()) return drop();
  const RefreshSchedule::Situation now = situation(found);
  const Need need = refresh_.need(residualOf(search_), now);
  const bool isUphill = memory_.pcPointsUphill(search_);
  const bool isWeak = refresh_.isSluggish() && found.mayStrengthen();
  if (need == Need::nothing && !isWeak && !isUphill) return;
  Contact contact = search_.contact();
  if (need == Need::matrix) {
    confirmObjective();
    if (!takeMatrix(found)) return drop();
  } else if (isUphill) {
    if (!found.shiftFurther()) return drop();
  } else if (found.preconditioner().contact().resembles(contact)) {
    if (!isWeak || !found.strengthen()) return;
  } else if (need == Need::nothing) {
    return;
  }
  found.setAccurate(refresh_.fitsModel());
  if (!found.setUp(std::move(contact))) return drop();
  refresh_.countRebuild(need, now);
  finishBuild(found);
}

void MetricScout::drop() {
  schedule_.endTrial();
  hasSource_ = finder_.isHessian() && search_.geometry().found();
  if (!search_.geometry().found()) return finder_.rewind();
  search_.statistics().metric.droppedAfter = search_.statistics().evaluations;
  search_.useFound(nullptr);
  memory_.losePc(search_);
}

bool MetricScout::restoreMetric(Archive& archive) {
  search_.useFound(std::make_unique<FoundMetric>(search_.tao(), setup_.pc, finder_.isHessian()));
  FoundMetric& found = *search_.geometry().found();
  try {
    const Owned<Mat> matrix = finder_.restoreMatrix(search_);
    if (!matrix || !found.take(matrix, search_.workspace().y)) return false;
  } catch (const ProbesEnded&) {
    return false;
  }
  Contact contact = search_.contact();
  archive.part("metric", found, contact);
  if (!found.setUp(std::move(contact))) return false;
  finishBuild(found);
  return true;
}

void MetricScout::persist(Archive& archive) {
  FoundMetric* found = search_.geometry().found();
  bool hasMetric = found != nullptr;
  archive("has_metric", hasMetric)("has_begun", hasBegun_)("has_source", hasSource_);
  archive.part("schedule", schedule_).part("refresh", refresh_).part("finder", finder_, search_);
  if (!archive.isReading()) {
    if (found) archive.part("metric", *found, found->preconditioner().contact());
    return;
  }
  if (hasMetric && !restoreMetric(archive)) drop();
  relocate(false);
}

}  // namespace a2gd
