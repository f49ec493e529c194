// The iterates of a solve, and the moves that a method can make with them.
#pragma once

#include <a2gd/a2gd.h>

#include <memory>

#include "kernels/secant_pairs.hpp"
#include "kernels/step_kernel.hpp"
#include "method/metric_gap.hpp"
#include "method/progress_watch.hpp"
#include "method/trial_screen.hpp"
#include "search/metric.hpp"
#include "search/problem_data.hpp"

namespace a2gd {

/// Accepting a step swaps vectors rather than copying them, so x is in the Tao's own solution only
/// every other step, until publish(). Every call is collective; evaluations may throw Halt.
class Search {
 public:
  struct Setup {
    Vec solution = nullptr;
    Vec gradient = nullptr;
    Metric* metric = nullptr;  ///< null for the Euclidean one
    bool fused = true;         ///< whether to use the fused kernel where the Vec type allows it
    bool keepsBest = false;    ///< for methods whose objective may rise
  };

  /// How a solve relates to the one before it.
  enum class Continuity { none, sameSpace, samePoint };

  Search(Tao tao, TaoA2GDStatistics& statistics) : tao_(tao), statistics_(statistics) {}

  /// Moves the solution into the domain of g and evaluates there. y is kept only for samePoint.
  Continuity begin(const Setup& setup, bool recycles);

  // ---- For the methods

  /// Evaluates at the trial point that the rule gives. After an unusable one, try a shorter step.
  Segment tryStep(const StepRule& rule);
  /// The same for a method that never shortens a step.
  Segment tryUnscreenedStep(const StepRule& rule);

  /// The same for a memory step from a base point whose value is `base`.
  Segment tryMemoryStep(SecantPairs& pairs, const Combination& move, double shift, int kept,
                        const Value& base);

  /// Evaluates at workspace().trial.x and, if h is finite there, moves to it and returns true. For
  /// methods that have no subgradient at the points they evaluate, only an estimate of the
  /// residual.
  bool moveUncertified(double residual);

  /// x = x+ and y = y+, for the segment of the last tryStep().
  void accept(const Segment& segment);
  /// x = x+, and y stays.
  void acceptPoint(const Segment& segment);
  /// y = y+, and x stays.
  void acceptMomentum();
  /// y = x
  void dropMomentum();
  /// y = x + factor (y - x)
  void scaleMomentum(double factor);

  /// Rebuilds the metric from the Hessian at x.
  void refreshMetric();

  /// A length for the first gradient step that moves x a little.
  double probeLength() const { return probeLength_; }

  const Point& current() const { return work_.current; }
  Workspace& workspace() { return work_; }
  TaoA2GDStatistics& statistics() { return statistics_; }
  Tao tao() const { return tao_; }
  bool isComposite() const { return work_.proximalTerm() != nullptr; }
  bool hasMetric() const { return setup_.metric != nullptr; }

  // ---- For the solve loop

  bool isFused() const { return isFused_; }
  ProgressWatch& watch() { return watch_; }

  /// Puts x and its gradient into the Tao's vectors.
  void publish();

  /// A copy of the published x, in a vector that is free until the next step.
  Vec snapshot();

  /// Goes back to the best point seen, if it was kept.
  void returnToBest();

 private:
  bool allocate(bool recycles);
  void enterDomain();
  void measureCurrent(bool isNewPoint);
  void applyMetricToCurrent();
  double evaluate(Point& point);
  bool evaluateTrial();
  Segment makeSegment(const StepSums& sums, const Value& from) const;
  double residualInTaoNorm(const Point& point, double euclidean);
  void advanceTo(const Segment& segment);
  void rememberIfBest(const Segment& segment);

  Tao tao_;
  TaoA2GDStatistics& statistics_;
  Setup setup_;
  NonsmoothPart nonsmooth_;
  Workspace work_;
  Point best_;
  bool hasBest_ = false;
  std::unique_ptr<StepKernel> kernel_;
  bool isFused_ = false;
  Owned<Vec> residual_;  ///< these two serve TaoSetGradientNorm() alone
  Owned<Vec> weightedResidual_;
  MetricGap gap_;
  TrialScreen screen_;
  ProgressWatch watch_;
  double probeLength_ = 0;
  double trialLength_ = 0;
};

}  // namespace a2gd
