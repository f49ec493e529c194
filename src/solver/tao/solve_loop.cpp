#include "tao/solve_loop.hpp"

#include <petsc/private/taoimpl.h>
#include <petsc/private/taolinesearchimpl.h>

#include <vector>

#include "problem/problem_data.hpp"
#include "tao/certificate.hpp"
#include "tao/outcome.hpp"
#include "tao/outer_solver.hpp"
#include "terms/term_choice.hpp"

namespace a2gd {
namespace {

void rejectConstraints(Tao tao) {
  const auto& ops = *tao->ops;
  if (!ops.computeconstraints && !ops.computeequalityconstraints &&
      !ops.computeinequalityconstraints) {
    return;
  }
  const char* type = asObject(tao)->type_name;
  throw Error(concat("-tao_type ", type,
                     " cannot honour equality or inequality constraints; use "
                     "-tao_type almm -tao_almm_subsolver_tao_type ",
                     type),
              PETSC_ERR_SUP);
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

/// An application may know only the outer solver.
const volatile std::sig_atomic_t* stopFlagOf(Tao tao) {
  if (const auto* own = ProblemData::of(tao).stopFlag) return own;
  Tao outer = outerSolverOf(tao);
  return outer ? ProblemData::of(outer).stopFlag : nullptr;
}

/// The flag that has ended the last solve of any Tao in this process, if one has.
const volatile std::sig_atomic_t*& answeredStopFlag() {
  static const volatile std::sig_atomic_t* flag = nullptr;
  return flag;
}

/// Drops a vector of the Tao that is left over from a solution of another size.
void dropIfStale(Vec& vec, Vec solution) {
  if (vec && !haveSameLayout(vec, solution)) A2GD_CALL(VecDestroy(&vec));
}

}  // namespace

void SolveLoop::solve(bool fused) {
  fused_ = fused;
  statistics_ = {};
  diagnosis_.clear();
  mustCertify_ = hookChangesObjective_ = false;
  Certificate::of(tao_) = {};
  compat::resetEvaluationCounts(tao_);
  rejectConstraints(tao_);
  fitVectorsToSolution();
  AdoptedTerms adopted(tao_);
  adopted_ = &adopted;
  const bool recycles = std::exchange(canRecycle_, false) && tao_->recycle;
  try {
    run(recycles);
  } catch (...) {
    if (search_.iterates().hasPoint()) publish();  // the application gets the last iterate
    throw;
  }
  finish();
}

void SolveLoop::run(bool recycles) {
  checkpoint_.beginSolve(tao_->solution);
  // A program that goes on solving after a stop must not lose the state of the stopped solve.
  const auto* stopFlag = stopFlagOf(tao_);
  const bool wasAnswered = stopFlag && std::exchange(answeredStopFlag(), nullptr) == stopFlag;
  const bool isStillStopped =
      stopFlag && allReduce(commOf(tao_), wasAnswered && *stopFlag ? 1 : 0) > 0;
  try {
    if (isStillStopped || !checkpoint_.resume(search_, method_, setup(), tao_->solution)) {
      begin(recycles);
      statistics_.initial_residual = search_.current().residualNorm;
    }
    if (isStillStopped) throw Halt{Ending::stopRequest};
    iterate();
    canRecycle_ = true;
  } catch (const Halt& halt) {
    endWith(halt.ending);
  }
  if (tao_->reason > 0) search_.evaluateLastAtX();
  if (!isStillStopped && (canRecycle_ || tao_->niter > 0)) checkpoint_.save(search_, method_);
}

Search::Setup SolveLoop::setup() {
  Search::Setup setup;
  setup.fused = fused_;
  setup.takesTerm = method_.handlesProx();
  setup.objective.takesShares = !compat::hasAddedTerms(tao_);
  setup.longestMultiple = tao_->linesearch->stepmax;
  const volatile std::sig_atomic_t* stopFlag = stopFlagOf(tao_);
  if (stopFlag || !checkpoint_.file().empty()) {
    setup.objective.vote = [this, stopFlag] {
      return Shares{0, stopFlag && *stopFlag ? 1.0 : 0.0, checkpoint_.isDue() ? 1.0 : 0.0};
    };
  }
  method_.configure(setup);
  return setup;
}

void SolveLoop::begin(bool recycles) {
  method_.start(search_, search_.begin(tao_->solution, setup(), recycles));
}

void SolveLoop::iterate() {
  tolerances_.beginSolve();
  report();
  while (tao_->reason == TAO_CONTINUE_ITERATING) {
    if (search_.objective().votes().stopVotes > 0) throw Halt{Ending::stopRequest};
    if (search_.objective().votes().checkpointVotes > 0) checkpoint_.save(search_, method_);
    if (!search_.objective().mayEvaluate()) throw Halt{Ending::evaluationLimit};
    runUpdateHook();
    step();
    ++tao_->niter;
    report();
  }
}

void SolveLoop::step() {
  const bool isLast =
      tao_->niter + 1 == tao_->max_it || statistics_.evaluations + 1 == tao_->max_funcs;
  for (bool isDone = false; !isDone;) {
    search_.judge().observeGoal(tolerances_.areSet());
    try {
      method_.step(search_, mustCertify_ || isLast);
      isDone = true;
    } catch (const Search::Restart& restart) {
      hookChangesObjective_ |= restart.continuity != Search::Continuity::none;
      method_.start(search_, restart.continuity);
    }
  }
  confirmObjective();  // costs nothing if x has moved
}

/// Returns whether the hook has changed h.
bool SolveLoop::confirmObjective() {
  const auto continuity = search_.confirmObjective();
  if (continuity) method_.start(search_, *continuity);
  return continuity.has_value();
}

void SolveLoop::fitVectorsToSolution() {
  Vec x = tao_->solution;
  dropIfStale(tao_->gradient, x);
  if (!tao_->gradient) A2GD_CALL(VecDuplicate(x, &tao_->gradient));
  dropIfStale(tao_->stepdirection, x);
  if (tao_->numbermonitors > 0 && !tao_->stepdirection) {
    A2GD_CALL(VecDuplicate(x, &tao_->stepdirection));
  }
  if (tao_->ops->computebounds) {
    dropIfStale(tao_->XL, x);
    dropIfStale(tao_->XU, x);
    A2GD_CALL_BACK(TaoComputeVariableBounds(tao_));
  }
}

/// The Tao's vectors are outputs, written when the application can look.
void SolveLoop::publish() {
  A2GD_CALL(VecCopy(search_.current().x, tao_->solution));
  A2GD_CALL(VecCopy(search_.current().gradient, tao_->gradient));
}

void SolveLoop::runUpdateHook() {
  if (!tao_->ops->update) return;
  publish();
  const auto before = revisionOfTerm(tao_);
  adopted_->lendTo(
      [this] { A2GD_CALL_BACK(tao_->ops->update(tao_, tao_->niter, tao_->user_update)); });
  const int changes = allReduce(commOf(tao_), revisionOfTerm(tao_) != before ? 1 : 0);
  // The hook has had its look at the gradient, whose vector is free until the next publish().
  if (changes > 0 || !haveSameEntries(search_.current().x, tao_->solution, tao_->gradient)) {
    return begin(true);
  }
  // A change of h through the hook's context leaves no trace here. Once a step has found one, it
  // is cheaper to look before the next.
  search_.objective().doubt();
  if (hookChangesObjective_) hookChangesObjective_ = confirmObjective();
}

/// The default tolerances that are met, but that the judge does not let end the solve.
Tolerances::Defaults SolveLoop::doubtedDefaults() {
  const Point& point = search_.current();
  const Tolerances::Defaults met = tolerances_.defaultsMetAt(point);
  if (!(met.absolute || met.relative) || !point.certified || point.residualNorm == 0) return {};
  const auto standing = [&] { return search_.judge().defaultTolerance(!met.absolute); };
  if (standing() == Judge::Standing::needsLook &&
      !tolerances_.isSetOneMetAt(point, statistics_.initial_residual)) {
    if (const auto continuity = search_.lookCloser(Look::atUnits))
      method_.start(search_, *continuity);
  }
  return standing() == Judge::Standing::upheld ? Tolerances::Defaults() : met;
}

void SolveLoop::report() {
  if (tao_->numbermonitors > 0 && tao_->stepdirection) {
    search_.iterates().getLastMove(tao_->stepdirection);
  }
  const std::optional<Ending> smallChange = tolerances_.testChange(search_.iterates());
  const Tolerances::Defaults doubted = doubtedDefaults();
  if (tao_->numbermonitors > 0 || tao_->ops->convergencetest != TaoDefaultConvergenceTest)
    publish();
  const Point& point = search_.current();
  const double objective = point.value.total();
  A2GD_CALL(TaoLogConvergenceHistory(tao_, objective, point.residualNorm, 0, tao_->ksp_its));
  adopted_->lendTo([&] {
    A2GD_CALL_BACK(
        TaoMonitor(tao_, tao_->niter, objective, point.residualNorm, 0, statistics_.stepMultiple));
    tao_->gnorm0 = statistics_.initial_residual;
    monitor_();
    tolerances_.runTestWithout(doubted);
  });
  // An uncertified residual proves nothing.
  mustCertify_ = tao_->reason > 0 && !point.certified;
  if (mustCertify_) {
    tao_->reason = tao_->niter < tao_->max_it ? TAO_CONTINUE_ITERATING : TAO_DIVERGED_MAXITS;
  }
  // A test of the application's may ask for more, but no step leaves a minimiser.
  if (tao_->reason == TAO_CONTINUE_ITERATING && point.certified && point.residualNorm == 0) {
    tao_->reason = TAO_CONVERGED_GATOL;
  }
  if (tao_->reason == TAO_CONTINUE_ITERATING && smallChange) throw Halt{*smallChange};
}

void SolveLoop::endWith(Ending ending) {
  try {
    confirmObjective();
  } catch (const Halt& deeper) {
    ending = deeper.ending;
  }
  const Outcome outcome = outcomeOf(ending);
  tao_->reason = outcome.reason;
  diagnosis_ = outcome.diagnosis;
  if (ending == Ending::stopRequest) {
    answeredStopFlag() = stopFlagOf(tao_);
    if (Tao outer = outerSolverOf(tao_)) outer->reason = outcome.reason;
  }
  canRecycle_ =
      outcome.reason > 0 || ending == Ending::evaluationLimit || ending == Ending::stopRequest;
  if (diagnosis_.empty()) return;
  if (!canRecycle_) {
    search_.iterates().returnToBest();
    if (search_.geometry().symmetry().hasFailed())
      diagnosis_ += "; the metric's PC is not symmetric";
  }
  A2GD_CALL(PetscInfo(tao_, "%s\n", diagnosis()));
  if (tao_->printreason) A2GD_CALL(PetscPrintf(commOf(tao_), "  A2GD: %s\n", diagnosis()));
}

void SolveLoop::finish() {
  publish();
  const Point& point = search_.current();
  tao_->fc = point.value.total();
  tao_->residual = point.residualNorm;
  if (!point.subgradient) return;
  Certificate::of(tao_) = {Owned<Vec>::share(point.x), Owned<Vec>::share(point.subgradient),
                           TermChoice::of(tao_).revision()};
}

}  // namespace a2gd
