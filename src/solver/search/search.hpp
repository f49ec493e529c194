// What a method works with: the owners of a solve's state, and the moves that take several of them.
#pragma once

#include <functional>
#include <optional>

#include "search/trials.hpp"

namespace a2gd {

/// Every call is collective; one that evaluates may throw Halt.
class Search {
 public:
  struct Setup {
    Geometry::Setup geometry;
    Objective::Setup objective;
    bool fused = true;      ///< whether to use arrays where the Vec type allows it
    bool keepsBest = true;  ///< for methods whose objective may rise
    std::function<bool(const Term*)> takesMemorySteps = [](const Term*) { return false; };
    bool takesTerm = true;
    bool needsEvidence = false;          ///< see Judge::Policy
    double longestMultiple = kInfinity;  ///< of a quasi-Newton direction
  };

  /// How the problem relates to the one before. `perturbed` is the same x with a slightly other h.
  enum class Continuity { none, sameSpace, perturbed, samePoint };

  /// Thrown by a step that finds h changed at x, or a better metric. The method must start again.
  struct Restart {
    Continuity continuity;
  };

  Search(Tao tao, Statistics& statistics) : tao_(tao), statistics_(statistics) {}
  Search(const Search&) = delete;
  Search& operator=(const Search&) = delete;

  Iterates& iterates() { return iterates_; }
  const Iterates& iterates() const { return iterates_; }
  Objective& objective() { return objective_; }
  Geometry& geometry() { return geometry_; }
  Judge& judge() { return judge_; }
  Trials& trials() { return trials_; }
  const Trials& trials() const { return trials_; }
  Workspace& workspace() { return iterates_.workspace(); }
  const Point& current() const { return iterates_.workspace().current; }
  Statistics& statistics() { return statistics_; }
  Tao tao() const { return tao_; }
  bool isComposite() const { return iterates_.workspace().term != nullptr; }
  double longestMultiple() const { return longestMultiple_; }

  /// Copies the start, moves it into the domain of g and evaluates there. y is kept only for
  /// samePoint.
  Continuity begin(Vec start, const Setup& setup, bool recycles);

  /// See Trials::run(). The judge is heard first.
  template <class StepFor>
  Segment tryStep(StepFor&& stepFor) {
    hearJudge();
    return observe(trials_.run(stepFor));
  }

  /// The same for a step by the rule that ruleFor(fraction) returns, where the method answers an
  /// unusable one with a shorter one.
  template <class RuleFor>
  Segment searchByRule(RuleFor&& ruleFor, SecantPairs* pairs = nullptr) {
    StepRule rule;
    const Segment segment = tryStep([&](double fraction) {
      rule = ruleFor(fraction);
      const double longest = certifier_.longestStep();
      while (rule.length > 1.1 * longest) rule = ruleFor(std::sqrt(longest / rule.length));
      return Step{&rule, nullptr, pairs};
    });
    objective_.noise().learn(judge_.observeSearch(segment));
    return segment;
  }

  /// For a method that never shortens a step.
  Segment tryFixedStep(const StepRule& rule) {
    return tryStep([&](double) { return Step{&rule}; });
  }

  /// x = x+ and y = y+, for the segment of the last step by a rule.
  void accept(const Segment& segment);
  /// x = x+, and y stays.
  void acceptPoint(const Segment& segment);
  /// Evaluates at workspace().trial.x and, if h is finite there, moves to it and returns true. For
  /// methods that have no subgradient at the points they evaluate, only an estimate of the
  /// residual.
  bool moveUncertified(double residual);

  /// Rebuilds the metric for x: on the entries that are free there, and from the Hessian if asked.
  void refreshMetric(bool fromHessian);

  /// The entries that are held at x.
  Contact contact();
  /// Sets the metric's PC up for them, unless they are much the same. Returns whether it did.
  bool followContact();
  /// Null takes it away. The descent at x is left to be found.
  void useFound(std::unique_ptr<FoundMetric> found);

  /// An evaluation that is no step, and that the judge does not hear of. The gradient lasts until
  /// the next, and is null if h is not finite.
  Vec gradientAt(Vec point);

  /// Returns work(false). While that finds an indefinite metric that the geometry can mend, it
  /// tries work(true), which must build the metric again.
  template <class Work>
  auto inAnyMetric(Work&& work) {
    for (bool isMended = false;; isMended = true) {
      try {
        return work(isMended);
      } catch (const IndefiniteMetric&) {
        if (!geometry_.mend()) throw;
      }
    }
  }

  /// If the objective is in doubt and has changed, returns what remains valid.
  std::optional<Continuity> confirmObjective();

  /// Gets the evidence that the judge has asked for. Returns what remains valid if h has proved
  /// changed, or if there is a new metric.
  std::optional<Continuity> lookCloser(Look look);

  /// Applications read what their last evaluation has left behind, which a probe may have moved.
  void evaluateLastAtX();

  void persist(Archive& archive);

 private:
  bool fit(Vec start, const Setup& setup, bool recycles);
  void buildMetric();
  SegmentSums measureCurrent();
  void assessStart(Continuity continuity);
  void adoptUnits(std::unique_ptr<MeasuredUnits> units);
  double certainNoise() { return objective_.noise().certain(current().value); }
  void hearJudge();
  Segment observe(const Segment& segment);

  Tao tao_;
  Statistics& statistics_;
  Geometry geometry_;
  Iterates iterates_{geometry_.gap()};
  Objective objective_{tao_, statistics_};
  Certifier certifier_{tao_, iterates_.workspace(), geometry_};
  Judge judge_;
  Trials trials_{tao_, iterates_, objective_, geometry_, certifier_, judge_};
  bool needsEvidence_ = false;
  double longestMultiple_ = kInfinity;
};

}  // namespace a2gd
