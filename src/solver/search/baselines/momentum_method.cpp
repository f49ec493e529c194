#include "search/baselines/momentum_method.hpp"

#include "method/halt.hpp"
#include "problem/problem_data.hpp"
#include "support/checks.hpp"

namespace a2gd {

void MomentumMethod::readOptions(OptionReader& options) {
  const char* setter = "TaoA2GDSetCurvatureBounds";
  if (needs_ != Needs::nothing) {
    const std::string name = optionName("lipschitz");
    const auto value = options.real(name.c_str(), "L", setter, givenLipschitz_.value_or(0));
    if (value) givenLipschitz_ = positive(*value, name.c_str());
  }
  if (needs_ == Needs::lipschitzAndConvexity) {
    const std::string name = optionName("convexity");
    const auto value = options.real(name.c_str(), "mu", setter, givenConvexity_.value_or(0));
    if (value) givenConvexity_ = nonNegative(*value, name.c_str());
  }
  const std::string name = optionName("restart");
  const auto value = options.integer(
      name.c_str(), "Restart after this many rises of f in a row; 0 never", "", restartAfter_);
  if (value) restartAfter_ = countWithin(*value, name.c_str(), 0);
}

void MomentumMethod::view(PetscViewer asciiViewer) const {
  printLine(asciiViewer,
            "restart: ", restartAfter_ > 0 ? concat("after ", restartAfter_, " rises") : "never");
}

void MomentumMethod::start(Search& search, Search::Continuity continuity) {
  if (continuity != Search::Continuity::samePoint) {
    age_ = failuresInARow_ = 0;
    valueAtRestart_ = search.current().value.total();
  }
  if (needs_ == Needs::nothing) return;
  const ProblemData& problem = ProblemData::of(search.tao());
  const auto choose = [this](const std::optional<double>& option,
                             const std::optional<double>& supplied, const char* name) {
    if (option) return *option;
    if (supplied) return *supplied;
    throw Error(concat("-tao_type ", type_, " needs ", optionName(name),
                       " or a call of TaoA2GDSetCurvatureBounds()"),
                PETSC_ERR_ARG_WRONGSTATE);
  };
  lipschitz_ = choose(givenLipschitz_, problem.lipschitz, "lipschitz");
  if (needs_ == Needs::lipschitz) return;
  convexity_ = choose(givenConvexity_, problem.convexity, "convexity");
  if (convexity_ > lipschitz_)
    throw Error(concat("mu = ", convexity_, " exceeds L = ", lipschitz_));
}

void MomentumMethod::step(Search& search, bool mustCertify) {
  const Value before = search.current().value;
  advance(search, mustCertify);
  ++age_;
  ++search.statistics().steps.accelerated;
  search.statistics().lipschitz = lipschitz_;
  search.statistics().convexity = convexity_;
  const Value& after = search.current().value;
  const bool rose = after.total() - before.total() > NoiseLevel::assumed(before, after);
  failuresInARow_ = rose ? failuresInARow_ + 1 : 0;
  // Triple momentum's first steps overshoot, so restarts that gain nothing would make it diverge.
  if (restartAfter_ > 0 && failuresInARow_ >= restartAfter_ && after.total() < valueAtRestart_) {
    restart(search);
  }
}

void MomentumMethod::restart(Search& search) {
  search.iterates().dropMomentum();
  age_ = failuresInARow_ = 0;
  valueAtRestart_ = search.current().value.total();
  ++search.statistics().restarts;
}

void MomentumMethod::setCurvature(double lipschitz, double convexity) {
  lipschitz_ = lipschitz;
  convexity_ = convexity;
}

Segment MomentumMethod::takeStep(Search& search, const StepRule& rule) {
  const Segment segment = search.tryFixedStep(rule);
  if (!segment.isFinite()) throw Halt{Ending::notFinite};
  search.accept(segment);
  return segment;
}

StepRule MomentumMethod::momentumRule(double momentum, double length) const {
  StepRule rule{length, -momentum};
  rule.back = 1;
  rule.descent = 1 / lipschitz_;
  return rule;
}

}  // namespace a2gd
