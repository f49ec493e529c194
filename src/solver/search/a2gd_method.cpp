#include "search/a2gd_method.hpp"

#include <algorithm>

#include "problem/problem_data.hpp"
#include "search/a2gd_settings.hpp"
#include "search/gradient_descent.hpp"

namespace a2gd {

void A2gdMethod::setSettings(const Settings& settings) {
  if (settings.members() != settings_.members()) hasState_ = false;
  settings_ = settings;
}

void A2gdMethod::readOptions(OptionReader& options) {
  setSettings(readSettings(options, settings_));
  metric_.setFromOptions();
}

PC A2gdMethod::lendPc() {
  hasLentPc_ = true;
  return metric_.pc();
}

/// Whether the PC of the application's choice is the metric from the start.
bool A2gdMethod::usesOwnPc() const { return !metric_.isIdentity() && !scoutSetup().pc; }

MetricScout::Setup A2gdMethod::scoutSetup() const {
  if (settings_.variant != Variant::tuned || !settings_.takesMemorySteps()) return {};
  const MetricChoice choice =
      settings_.metricChoice.value_or(hasLentPc_ ? MetricChoice::none : MetricChoice::automatic);
  const bool hasType = !metric_.isIdentity();
  if (hasType ? choice != MetricChoice::differences : metric_.hasTypeOption()) return {};
  return {choice, hasType ? metric_.pc() : nullptr, settings_.refreshesMetric.value_or(true),
          !settings_.memory};
}

void A2gdMethod::view(PetscViewer asciiViewer) const {
  viewSettings(settings_, asciiViewer);
  printLine(asciiViewer, "metric source: ", nameOf(scoutSetup().choice));
  printLine(asciiViewer, "metric:", metric_.isIdentity() ? " none" : "");
  if (!metric_.isIdentity()) A2GD_CALL(PCView(metric_.pc(), asciiViewer));
}

void A2gdMethod::configure(Search::Setup& setup) {
  setup.geometry.source = usesOwnPc() ? &metric_ : nullptr;
  if (scoutSetup().choice == MetricChoice::automatic && ProblemData::of(tao_).metric) {
    setup.geometry.diagonalSource = &metric_;
  }
  setup.takesMemorySteps = [this](const Term* term) {
    return settings_.takesMemorySteps(term && term->isIterative());
  };
  setup.keepsBest = !settings_.rejects();
  const bool isTuned = settings_.variant == Variant::tuned;
  setup.needsEvidence = setup.geometry.growsSteps = setup.geometry.mendsHessian = isTuned;
  setup.geometry.measuresUnits = isTuned && !settings_.hasUnitsOfX();
  setup.geometry.longestStep = settings_.longestStep.value_or(kInfinity);
}

void A2gdMethod::start(Search& search, Search::Continuity continuity) {
  const Term* term = search.workspace().term.get();
  const bool usesMemory = settings_.takesMemorySteps(term && term->isIterative());
  const MemoryPlan plan(settings_.memory, globalSize(search.current().x));
  search.statistics().memory = usesMemory ? plan.pairs : 0;
  if (continuity == Search::Continuity::none || !hasState_) {
    state_ = {};
    if (search.geometry().found()) search.useFound(nullptr);
    state_.warmupStepsLeft = settings_.warmupLength(usesMemory);
    // Memory steps start from a residual, and some terms have none before the first prox.
    if (usesMemory && !search.workspace().hasLeastResidual()) {
      state_.warmupStepsLeft = std::max(state_.warmupStepsLeft, 1);
    }
    state_.refresh = RefreshSchedule(settings_.forcedRefreshInterval());
    if (usesMemory) state_.memory = std::make_unique<MemorySteps>(search, plan);
    if (usesMemory && MetricScout::serves(search, scoutSetup())) {
      state_.scout = std::make_unique<MetricScout>(search, *state_.memory, scoutSetup());
    }
    search.iterates().dropMomentum();
    hasState_ = true;
    return;
  }
  if (continuity == Search::Continuity::sameSpace) {
    // The scale of the objective may be quite another, so a new probe replaces the estimates.
    state_.latestLipschitz = 0;
    state_.leastCurvature = kInfinity;
    state_.warmup.reset();
    state_.acceleration.reset();
  }
  if (continuity != Search::Continuity::samePoint) state_.refresh.observeChangeOfObjective();
  if (state_.scout) state_.scout->relocate(continuity != Search::Continuity::samePoint);
  if (!state_.memory) return;
  search.statistics().memory = state_.memory->plannedPairs();
  // Each solve builds the metric anew, and the pairs hold vectors scaled by the old one.
  if (search.geometry().source() == &metric_ && continuity != Search::Continuity::perturbed) {
    state_.memory->forgetPairs(search);
  } else if (continuity != Search::Continuity::samePoint) {
    state_.memory->relocate(search);
  }
}

// The paper counts a rejected step as an iteration. To TAO's users, an iteration moves x.
void A2gdMethod::step(Search& search, bool) {
  search.statistics().stepMultiple = 1;
  const auto attempt = [&](bool isMended) {
    if (isMended) refreshMetric(search, false);
    return attemptStep(search);
  };
  while (!search.inAnyMetric(attempt) && settings_.variant == Variant::tuned) continue;
}

/// Returns whether x has moved.
bool A2gdMethod::attemptStep(Search& search) {
  if (state_.latestLipschitz == 0) {
    // A memory step corrects a wrong first length by itself, and is the better probe.
    const bool guesses =
        state_.memory && state_.warmupStepsLeft == 0 && search.workspace().hasLeastResidual();
    state_.latestLipschitz = settings_.lipschitz ? *settings_.lipschitz
                             : guesses           ? 1 / search.geometry().firstLength()
                                                 : probeLipschitz(search);
  }
  search.statistics().warming_up = state_.warmupStepsLeft > 0 ? PETSC_TRUE : PETSC_FALSE;
  if (state_.warmupStepsLeft > 0) {
    takeWarmupStep(search);
    return true;
  }

  if (usesOwnPc()) tendMetric(search);
  if (state_.scout) state_.scout->beforeStep();
  const bool hasMoved = takeMemoryStep(search) || takeAcceleratedStep(search);
  if (state_.scout) {
    state_.scout->afterStep();
  } else if (state_.memory) {
    state_.refresh.observeDrift(state_.memory->takeDrift());
  }
  return hasMoved;
}

bool A2gdMethod::takeAcceleratedStep(Search& search) {
  Acceleration& acceleration = resumeAcceleration(search);
  const Segment segment = searchLine(search, acceleration);
  ++search.statistics().steps.accelerated;

  const bool movesX = segment.objectiveChange() <= 0 || !settings_.rejects();
  if (state_.memory) state_.memory->observeAcceleratedStep(search, segment, movesX);
  if (movesX) {
    search.accept(segment);
  } else {
    search.iterates().acceptMomentum();
    acceleration.creditRejection(segment);
    ++search.statistics().rejections;
  }
  acceleration.adapt(segment, search.current().dualResidual2);
  state_.latestLipschitz = acceleration.lipschitz();

  // Overshooting shows sooner than a rise does that the momentum is spent.
  const bool isTuned = settings_.variant == Variant::tuned;
  const bool descended = segment.objectiveChange() < 0;
  state_.movedSinceRestart |= descended;
  if (descended && !(isTuned && segment.finalSlope() > 0)) {
    state_.failuresInARow = 0;
    if (isTuned && segment.isStraightDescent()) search.iterates().scaleMomentum(2);
  } else if (++state_.failuresInARow == settings_.failuresBeforeRestart()) {
    restart(search, acceleration);
  }
  return movesX;
}

/// Lines 2 to 13 of Algorithm 1: the first trial stands unless the perturbation turns positive.
Segment A2gdMethod::searchLine(Search& search, Acceleration& acceleration) {
  Statistics& statistics = search.statistics();
  for (int unusable = 0;; ++statistics.line_searches) {
    const auto ruleFor = [&](double fraction) {
      acceleration.shortenStep(fraction * fraction);  // the pull goes with the root of 1 / L
      return acceleration.rule();
    };
    const Segment segment =
        search.searchByRule(ruleFor, state_.memory ? state_.memory->pairs() : nullptr);
    statistics.lipschitz = acceleration.lipschitz();
    statistics.convexity = acceleration.convexity();
    statistics.radius = acceleration.radius();
    if (!segment.isUsable()) {
      acceleration.shortenStep(0.1);
      if (++unusable == 2) {  // y itself may lie outside the domain
        search.iterates().dropMomentum();
        ++statistics.restarts;
      }
      continue;
    }
    const Acceleration::Verdict verdict = acceleration.review(segment);
    if (verdict == Acceleration::Verdict::retry) continue;
    if (verdict == Acceleration::Verdict::acceptUnguarded) ++statistics.unguarded_steps;
    statistics.perturbation = acceleration.perturbation();
    return segment;
  }
}

void A2gdMethod::restart(Search& search, Acceleration& acceleration) {
  ++search.statistics().restarts;
  state_.failuresInARow = 0;
  const bool futile = !std::exchange(state_.movedSinceRestart, false);
  if (settings_.refreshesMetric.value_or(false) && usesOwnPc() && !futile) {
    return refreshMetric(search, true);
  }
  search.iterates().dropMomentum();
  acceleration.restart(futile);
  state_.latestLipschitz = acceleration.lipschitz();
}

Acceleration& A2gdMethod::resumeAcceleration(Search& search) {
  // Once memory steps have halved the residual, y is far behind.
  if (state_.memory && settings_.failuresBeforeRestart() > 0 &&
      std::exchange(state_.halvingsAtLastAcceleration, state_.memory->halvings()) !=
          state_.memory->halvings()) {
    state_.acceleration.reset();
  }
  if (!state_.acceleration) {
    search.iterates().dropMomentum();
    state_.failuresInARow = 0;
    return state_.acceleration.emplace(settings_, state_.latestLipschitz,
                                       std::min(state_.leastCurvature, state_.latestLipschitz),
                                       search.current().dualResidual2);
  }
  state_.acceleration->setLipschitz(state_.latestLipschitz);
  return *state_.acceleration;
}

StepLengthRule& A2gdMethod::warmupRule() {
  if (!state_.warmup && settings_.warmupType == WarmupType::adGd) {
    state_.warmup = std::make_unique<AdGdRule>(state_.latestLipschitz, AdGdRule::Options{});
  } else if (!state_.warmup) {
    state_.warmup = std::make_unique<AdProxGdRule>(state_.latestLipschitz);
  }
  return *state_.warmup;
}

void A2gdMethod::takeWarmupStep(Search& search) {
  takeGradientStep(search, warmupRule(), settings_.rejects());
  state_.latestLipschitz = state_.warmup->lipschitz();
  state_.leastCurvature = std::min(state_.leastCurvature, state_.latestLipschitz);
  if (--state_.warmupStepsLeft == 0 && state_.memory) state_.memory->relocate(search);
}

bool A2gdMethod::takeMemoryStep(Search& search) {
  if (!state_.memory) return false;
  const std::optional<Segment> segment = state_.memory->tryStep(search, state_.latestLipschitz);
  if (!segment) return false;
  state_.latestLipschitz = segment->lipschitzEstimate(state_.latestLipschitz);
  if (!segment->isFlat()) {
    state_.leastCurvature = std::min(state_.leastCurvature, segment->secantCurvature());
  }
  search.statistics().lipschitz = state_.latestLipschitz;
  return true;
}

RefreshSchedule::Situation A2gdMethod::situation(Search& search) const {
  // Left to itself, it rebuilds only a PC whose memory steps say that it is out of date.
  if (!state_.memory || !search.geometry().appliesPc()) return {};
  const bool hasHessian = settings_.refreshesMetric.value_or(metric_.followsHessian() &&
                                                             settings_.variant == Variant::tuned);
  return {hasHessian, search.isComposite(), search.geometry().preconditioner()->hasSprings()};
}

void A2gdMethod::tendMetric(Search& search) {
  using Need = RefreshSchedule::Need;
  const Need need = state_.refresh.need(search.current().residualNorm, situation(search));
  if (need == Need::matrix) {
    ++search.statistics().restarts;
    refreshMetric(search, true);
  } else if (need == Need::contact && search.followContact()) {
    state_.refresh.countRebuild(need, situation(search));
    state_.memory->takeNewPc(search);
  }
}

void A2gdMethod::refreshMetric(Search& search, bool fromHessian) {
  search.refreshMetric(fromHessian);
  state_.refresh.countRebuild(RefreshSchedule::Need::matrix, situation(search));
  state_.acceleration.reset();
  if (state_.memory) state_.memory->forgetPairs(search);
  if (!metric_.hessianPoint()) return;
  // Curvature is about 1 in a metric made from the Hessian.
  state_.latestLipschitz = std::max(1.0, state_.latestLipschitz);
  state_.leastCurvature = 1;
}

std::string A2gdMethod::stateLayout(Search& search) const {
  const Workspace& work = search.workspace();
  PCType metric = nullptr;
  A2GD_CALL(PCGetType(metric_.pc(), &metric));
  return concat("a2gd ", static_cast<int>(settings_.variant), ' ',
                static_cast<int>(settings_.warmupType), ' ',
                state_.memory ? MemoryPlan(settings_.memory, globalSize(work.y)).pairs : 0, ' ',
                metric, ' ', search.geometry().appliesPc(), work.current.residual != nullptr,
                work.current.subgradient != nullptr);
}

void A2gdMethod::persist(Archive& archive, Search& search, bool hasSameRanks) {
  bool warmsUp = state_.warmup && state_.warmupStepsLeft > 0;
  bool accelerates = state_.acceleration.has_value();
  archive("warms_up", warmsUp)("accelerates", accelerates);
  archive("latest_lipschitz", state_.latestLipschitz)("least_curvature", state_.leastCurvature);
  archive("warmup_steps_left", state_.warmupStepsLeft)("failures_in_a_row", state_.failuresInARow);
  archive("moved_since_restart", state_.movedSinceRestart)("halvings_at_last_acceleration",
                                                           state_.halvingsAtLastAcceleration);
  archive.part("refresh", state_.refresh);
  if (warmsUp) {
    int index = 0;
    for (double* value : warmupRule().state()) {
      if (value) archive(concat("warmup/", index++), *value);
    }
  }
  if (accelerates && !state_.acceleration) state_.acceleration.emplace();
  if (accelerates) archive.part("acceleration", *state_.acceleration);
  if (!state_.memory) return;
  // The pairs are of no use without the metric that a scout may have given them.
  bool hasFound = search.geometry().found() != nullptr;
  archive("has_found_metric", hasFound);
  if (state_.scout) archive.part("scout", *state_.scout);
  if (hasFound != (search.geometry().found() != nullptr)) return;
  archive.part("memory", *state_.memory, search);
  if (!hasSameRanks && search.current().descent) state_.memory->forgetPairs(search);
}

}  // namespace a2gd
