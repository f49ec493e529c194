// The loop that all of the library's types share.
#include <petsc/private/taoimpl.h>

#include <vector>

#include "tao/certificate.hpp"
#include "tao/solver.hpp"
#include "terms/term_choice.hpp"

namespace a2gd {
namespace {

struct Ending {
  TaoConvergedReason reason;
  const char* diagnosis;
};

Ending endingFor(Halt::Cause cause) {
  switch (cause) {
    case Halt::Cause::evaluationLimit:
      return {TAO_DIVERGED_MAXFCN, ""};
    case Halt::Cause::notFiniteAtStart:
      return {TAO_DIVERGED_NAN, "the objective or its gradient is NaN or infinite at the start"};
    case Halt::Cause::notFinite:
      return {TAO_DIVERGED_NAN, "the objective or its gradient is NaN or infinite after the step"};
    case Halt::Cause::wrongGradient:
      return {TAO_DIVERGED_LS_FAILURE,
              "the objective rises where its gradient says that it falls, however short the step: "
              "check the gradient with -tao_test_gradient"};
    case Halt::Cause::unbounded:
      return {TAO_DIVERGED_USER, "the objective seems to be unbounded below"};
    case Halt::Cause::stall:
      break;
  }
  return {TAO_DIVERGED_TR_REDUCTION,
          "stalled: neither the objective nor the residual falls any more, so the tolerance is "
          "probably below the accuracy of the gradient"};
}

bool monitorsShowStep(Tao tao) {
  for (const char* name : {"-tao_view_stepdirection", "-tao_draw_step", "-tao_monitor_step",
                           "-tao_monitor_step_draw"}) {
    PetscBool given = PETSC_FALSE;
    A2GD_CALL(PetscOptionsHasName(asObject(tao)->options, asObject(tao)->prefix, name, &given));
    if (given) return true;
  }
  return false;
}

/// Changes whenever g or the bounds may have.
std::vector<std::int64_t> revisionOfTerm(Tao tao) {
  const TermChoice& choice = TermChoice::of(tao);
  std::vector<PetscObject> objects = choice.objects();
  objects.insert(objects.end(), {asObject(tao->XL), asObject(tao->XU)});
  std::vector<std::int64_t> stamps{choice.revision()};
  for (PetscObject object : objects) {
    if (object) stamps.insert(stamps.end(), {object->id, object->state});
  }
  return stamps;
}

/// Drops a vector of the Tao that is left over from a solution of another size.
void dropIfStale(Vec& vec, Vec solution) {
  if (vec && !haveSameLayout(vec, solution)) A2GD_CALL(VecDestroy(&vec));
}

}  // namespace

void Solver::solve() {
  statistics_ = {};
  diagnosis_ = "";
  mustCertify_ = false;
  Certificate::of(tao_) = {};
  compat::resetEvaluationCounts(tao_);
  fitVectorsToSolution();
  const bool recycles = std::exchange(canRecycle_, false) && tao_->recycle;
  try {
    begin(recycles);
    iterate();
    canRecycle_ = true;
  } catch (const Halt& halt) {
    giveUp(halt.cause);
  } catch (...) {
    if (search_.hasPoint()) publish();  // the application gets the last iterate
    throw;
  }
  finish();
}

void Solver::begin(bool recycles) {
  const Search::Continuity continuity = search_.begin(
      tao_->solution, {method_->activeMetric(), fused_, !method_->isMonotone()}, recycles);
  if (search_.isComposite() && !method_->handlesProx()) {
    throw Error(concat("-tao_type ", asObject(tao_)->type_name,
                       " handles neither bounds nor a proximal term; use a2gd"),
                PETSC_ERR_SUP);
  }
  method_->start(search_, continuity);
}

void Solver::iterate() {
  statistics_.initial_residual = search_.current().residualNorm;
  report();
  while (tao_->reason == TAO_CONTINUE_ITERATING) {
    search_.watch().check();
    runUpdateHook();
    const bool isLast =
        tao_->niter + 1 == tao_->max_it || statistics_.evaluations + 1 == tao_->max_funcs;
    method_->step(search_, mustCertify_ || isLast);
    ++tao_->niter;
    report();
  }
}

void Solver::fitVectorsToSolution() {
  Vec x = tao_->solution;
  dropIfStale(tao_->gradient, x);
  if (!tao_->gradient) A2GD_CALL(VecDuplicate(x, &tao_->gradient));
  dropIfStale(tao_->stepdirection, x);
  previousX_ = tao_->numbermonitors > 0 && monitorsShowStep(tao_) ? copyOf(x) : Owned<Vec>();
  if (previousX_ && !tao_->stepdirection) A2GD_CALL(VecDuplicate(x, &tao_->stepdirection));
  if (tao_->ops->computebounds) {
    dropIfStale(tao_->XL, x);
    dropIfStale(tao_->XU, x);
    A2GD_CALL_BACK(TaoComputeVariableBounds(tao_));
  }
}

/// The Tao's vectors are outputs, written when the application can look.
void Solver::publish() {
  A2GD_CALL(VecCopy(search_.current().x, tao_->solution));
  A2GD_CALL(VecCopy(search_.current().gradient, tao_->gradient));
}

void Solver::runUpdateHook() {
  if (!tao_->ops->update) return;
  publish();
  const auto before = revisionOfTerm(tao_);
  A2GD_CALL_BACK(tao_->ops->update(tao_, tao_->niter, tao_->user_update));
  const int changes = allReduce(commOf(tao_), revisionOfTerm(tao_) != before ? 1 : 0);
  if (changes > 0 || !haveSameEntries(search_.current().x, tao_->solution, tao_->gradient))
    begin(true);
}

void Solver::report() {
  const bool isWatched =
      tao_->numbermonitors > 0 || tao_->ops->convergencetest != TaoDefaultConvergenceTest;
  if (isWatched) publish();
  if (previousX_) {
    A2GD_CALL(VecWAXPY(tao_->stepdirection, -1, previousX_, tao_->solution));
    A2GD_CALL(VecCopy(tao_->solution, previousX_));
  }
  const Point& point = search_.current();
  const double objective = point.value.total();
  const double step = statistics_.lipschitz > 0 ? 1 / statistics_.lipschitz : 1;
  A2GD_CALL(TaoLogConvergenceHistory(tao_, objective, point.residualNorm, 0, tao_->ksp_its));
  A2GD_CALL_BACK(TaoMonitor(tao_, tao_->niter, objective, point.residualNorm, 0, step));
  tao_->gnorm0 = statistics_.initial_residual;
  if (monitorViewer_) printMonitorLine();
  A2GD_CALL_BACK(tao_->ops->convergencetest(tao_, tao_->cnvP));
  vetoFalseConvergence();
  // A test of the application's may ask for more, but no step leaves a minimiser.
  if (tao_->reason == TAO_CONTINUE_ITERATING && point.certified && point.residualNorm == 0) {
    tao_->reason = TAO_CONVERGED_GATOL;
  }
}

// An uncertified residual proves nothing. Nor does |g| / |f| while f runs off to minus infinity.
void Solver::vetoFalseConvergence() {
  mustCertify_ = tao_->reason > 0 && !search_.current().certified;
  if (mustCertify_ || (tao_->reason == TAO_CONVERGED_GRTOL && search_.watch().isPlunging())) {
    tao_->reason = tao_->niter < tao_->max_it ? TAO_CONTINUE_ITERATING : TAO_DIVERGED_MAXITS;
  }
}

void Solver::giveUp(Halt::Cause cause) {
  const Ending ending = endingFor(cause);
  tao_->reason = ending.reason;
  diagnosis_ = ending.diagnosis;
  canRecycle_ = cause == Halt::Cause::evaluationLimit;
  if (canRecycle_) return;
  search_.returnToBest();
  A2GD_CALL(PetscInfo(tao_, "%s\n", diagnosis_));
  if (tao_->printreason) A2GD_CALL(PetscPrintf(commOf(tao_), "  A2GD: %s\n", diagnosis_));
}

void Solver::finish() {
  publish();
  const Point& point = search_.current();
  tao_->fc = point.value.total();
  tao_->residual = point.residualNorm;
  if (!point.subgradient) return;
  Certificate::of(tao_) = {Owned<Vec>::share(point.x), Owned<Vec>::share(point.subgradient),
                           TermChoice::of(tao_).revision()};
}

}  // namespace a2gd
