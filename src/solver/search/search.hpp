// The iterates of a solve, and the moves that a method can make with them.
#pragma once

#include <functional>
#include <optional>

#include "kernels/step_kernel.hpp"
#include "method/halt.hpp"
#include "method/metric_gap.hpp"
#include "method/progress_watch.hpp"
#include "method/prox_accuracy.hpp"
#include "method/reach.hpp"
#include "method/trial_screen.hpp"
#include "search/archive.hpp"
#include "search/metric.hpp"
#include "search/statistics.hpp"

namespace a2gd {

/// Accepting a step swaps vectors rather than copying them. None of them is the Tao's. Every call
/// is collective; evaluations may throw Halt.
class Search {
 public:
  struct Setup {
    Metric* metric = nullptr;  ///< null for the Euclidean one
    bool fused = true;         ///< whether to use arrays where the Vec type allows it
    bool keepsBest = true;     ///< for methods whose objective may rise
    bool takesShares = true;   ///< whether a rank's share of h may ride in the reduction
    std::function<bool(const Term*)> takesMemorySteps = [](const Term*) { return false; };
    bool takesTerm = true;
    bool mendsHessian = false;  ///< whether an indefinite one is shifted, or an error
    bool growsSteps = false;    ///< see Reach
    double longestStep = kInfinity;
    double longestMultiple = kInfinity;  ///< of a quasi-Newton direction
    std::function<Shares()> vote;        ///< empty if there is nothing to vote on
  };

  /// How the problem relates to the one before. `perturbed` is the same x with a slightly other h.
  enum class Continuity { none, sameSpace, perturbed, samePoint };

  /// Thrown by a step that finds h changed at x, which it has evaluated anew.
  struct ObjectiveChanged {
    Continuity continuity;
  };

  Search(Tao tao, Statistics& statistics) : tao_(tao), statistics_(statistics) {}

  /// Copies the start, moves it into the domain of g and evaluates there. y is kept only for
  /// samePoint.
  Continuity begin(Vec start, const Setup& setup, bool recycles);

  // ---- For the methods

  /// Proposes, evaluates and measures the step that stepFor(1) returns. While that is too long, it
  /// asks stepFor(fraction) for one shortened to that fraction.
  template <class StepFor>
  Segment tryStep(StepFor&& stepFor) {
    checkProgress();
    Step step = stepFor(1.0);
    for (int round = 0; round < kMostShortenings; ++round) {
      propose(step);
      const double fraction = fractionWithinReach(step);
      if (fraction == 1) return observe(step, evaluateAndMeasure(step));
      step = stepFor(fraction);
    }
    throw Halt{Halt::Cause::stall};
  }

  /// The same for a step by the rule that ruleFor(fraction) returns, where the method answers an
  /// unusable one with a shorter one.
  template <class RuleFor>
  Segment searchByRule(RuleFor&& ruleFor, SecantPairs* pairs = nullptr) {
    StepRule rule;
    const Segment segment = tryStep([&](double fraction) {
      rule = ruleFor(fraction);
      return Step{&rule, nullptr, pairs};
    });
    screen_.observe(segment);
    return segment;
  }

  /// For a method that never shortens a step.
  Segment tryFixedStep(const StepRule& rule) {
    return tryStep([&](double) { return Step{&rule}; });
  }

  /// Evaluates at workspace().trial.x and, if h is finite there, moves to it and returns true. For
  /// methods that have no subgradient at the points they evaluate, only an estimate of the
  /// residual.
  bool moveUncertified(double residual);

  /// x = x+ and y = y+, for the segment of the last step by a rule.
  void accept(const Segment& segment);
  /// x = x+, and y stays.
  void acceptPoint(const Segment& segment);
  /// y = y+, and x stays.
  void acceptMomentum();
  /// y = x
  void dropMomentum();
  /// y = x + factor (y - x)
  void scaleMomentum(double factor);

  /// Rebuilds the metric for x: on the entries that are free there, and from the Hessian if asked.
  void refreshMetric(bool fromHessian);

  /// Returns work(false). While that finds an indefinite Hessian that may be mended, it shifts the
  /// Hessian and tries work(true), which must build the metric again.
  template <class Work>
  auto inAnyMetric(Work&& work) {
    for (bool isMended = false;; isMended = true) {
      try {
        return work(isMended);
      } catch (const IndefiniteMetric&) {
        Metric& metric = *setup_.metric;
        if (!setup_.mendsHessian || !metric.hessianPoint() || !metric.regularise()) throw;
      }
    }
  }

  /// Keeps the step of a gradient mapping near 2 / L. Returns whether the residual at x has
  /// changed.
  bool fitResidualTo(double lipschitz);

  /// The pairs' sums for a step of no length.
  void measureInPlace(SecantPairs& pairs);

  /// A length for the first gradient step that moves x a little.
  double probeLength() const { return probeLength_; }
  /// One that moves x by its own size, or takes a quadratic to 0 if that is less.
  double firstLength() const { return firstLength_; }
  double longestMultiple() const { return setup_.longestMultiple; }

  const Point& current() const { return work_.current; }
  Workspace& workspace() { return work_; }
  Statistics& statistics() { return statistics_; }
  Tao tao() const { return tao_; }
  bool isComposite() const { return work_.term != nullptr; }
  /// Whether the residual at a point can be had without the step that led there.
  bool hasLeastResidual() const { return !work_.term || work_.fusibleTerm(); }
  bool hasMetric() const { return setup_.metric != nullptr; }

  // ---- For the solve loop

  bool isFused() const { return kernel_ && kernel_->isFused(); }
  /// False until begin() has copied the start.
  bool hasPoint() const { return hasPoint_; }
  bool hasAsymmetricMetric() const { return hasMetric() && setup_.metric->isAsymmetric(); }
  /// False at the limit on evaluations.
  bool mayEvaluate() const;
  bool isPlunging() const { return watch_.isPlunging(); }

  /// The votes of all ranks, as of the last evaluation.
  const Shares& votes() const { return votes_; }

  /// step = the last move of x, or 0 if the last step left it.
  void getLastMove(Vec step) const;

  /// The application may have changed h. A step that gives cause for doubt will check.
  void doubtObjective() { mayBeStale_ = true; }
  /// Checks now, unless x has been evaluated since. Returns what remains valid if h has changed.
  std::optional<Continuity> confirmObjective();

  /// The deeper cause of a halt, if there is one. It may take an evaluation.
  Halt::Cause explain(Halt::Cause cause);

  void persist(Archive& archive);
  /// How far the checkpoint's values and gradients are from those that begin() has just found at
  /// its x, relative to their first sizes.
  double departureFrom(Archive& archive, double gradientScale);
  void forgetPoint() { hasPoint_ = false; }

  /// Goes back to the best point seen, if it was kept.
  void returnToBest();

 private:
  static constexpr int kMostShortenings = 100;

  bool allocate(Vec start, bool recycles);
  void takeMetric();
  void buildMetric();
  void completePoint(Point& point);
  ProxQuery proxQuery(double length) const;
  SegmentSums measureCurrent();
  void assessStart(Continuity continuity);
  bool evaluateAt(Point& point, Shares* shares = nullptr);
  void checkProgress();
  void propose(const Step& step);
  double spanOf(const Step& step) const;
  double fractionWithinReach(const Step& step);
  Segment evaluateAndMeasure(const Step& step);
  void judgeProx(const SegmentSums& sums);
  Segment observe(const Step& step, const Segment& segment);
  std::optional<Halt::Cause> probeNoise();
  Segment makeSegment(const StepKernel::Totals& totals, const Value& from) const;
  double residualInTaoNorm(const Point& point, double euclidean);
  void advanceTo(const Segment& segment);
  void rememberIfBest(const Segment& segment);

  Tao tao_;
  Statistics& statistics_;
  Setup setup_;
  Workspace work_;
  std::optional<StepKernel> kernel_;
  bool hasPoint_ = false;
  Point best_;
  bool hasBest_ = false;
  Owned<Vec> certifiedResidual_;  ///< these two serve TaoSetGradientNorm() alone
  Owned<Vec> weightedResidual_;
  Owned<Vec> gradientChange_;  ///< serves confirmObjective() alone
  MetricGap gap_;
  Reach reach_;
  ProxAccuracy proxAccuracy_;
  Shares votes_;
  TrialScreen screen_;
  ProgressWatch watch_;
  double probeLength_ = 0;
  double firstLength_ = 0;
  double mappingLength_ = 0;  ///< the step of the gradient mapping; 0 before the first
  double gapLength_ = 0;      ///< about |y - x|_M
  bool mayBeStale_ = false;
  bool trialIsPreviousX_ = false;
  ProxQuery lastQuery_;
  double proxError_ = 0;
};

}  // namespace a2gd
