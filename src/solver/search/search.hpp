// The iterates of a solve, and the moves that a method can make with them.
#pragma once

#include <a2gd/a2gd.h>

#include <optional>

#include "kernels/step_kernel.hpp"
#include "method/metric_gap.hpp"
#include "method/progress_watch.hpp"
#include "method/trial_screen.hpp"
#include "search/metric.hpp"

namespace a2gd {

/// Accepting a step swaps vectors rather than copying them. None of them is the Tao's. Every call
/// is collective; evaluations may throw Halt.
class Search {
 public:
  struct Setup {
    Metric* metric = nullptr;  ///< null for the Euclidean one
    bool fused = true;         ///< whether to use arrays where the Vec type allows it
    bool keepsBest = false;    ///< for methods whose objective may rise
  };

  /// How a solve relates to the one before it.
  enum class Continuity { none, sameSpace, samePoint };

  Search(Tao tao, TaoA2GDStatistics& statistics) : tao_(tao), statistics_(statistics) {}

  /// Copies the start, moves it into the domain of g and evaluates there. y is kept only for
  /// samePoint.
  Continuity begin(Vec start, const Setup& setup, bool recycles);

  // ---- For the methods

  /// Proposes, evaluates and measures a step of any kind.
  Segment tryStep(const Step& step);
  /// The same for a step by a rule. After an unusable one, try a shorter step.
  Segment tryScreenedStep(const StepRule& rule, SecantPairs* pairs = nullptr);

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

  /// Rebuilds the metric from the Hessian at x.
  void refreshMetric();

  /// A length for the first gradient step that moves x a little.
  double probeLength() const { return probeLength_; }

  const Point& current() const { return work_.current; }
  Workspace& workspace() { return work_; }
  TaoA2GDStatistics& statistics() { return statistics_; }
  Tao tao() const { return tao_; }
  bool isComposite() const { return work_.term != nullptr; }
  /// Whether the residual at a point can be had without the step that led there.
  bool hasLeastResidual() const { return !work_.term || work_.fusibleTerm(); }
  bool hasMetric() const { return setup_.metric != nullptr; }

  // ---- For the solve loop

  bool isFused() const { return kernel_ && kernel_->isFused(); }
  /// False until begin() has copied the start.
  bool hasPoint() const { return hasPoint_; }
  ProgressWatch& watch() { return watch_; }

  /// Goes back to the best point seen, if it was kept.
  void returnToBest();

 private:
  bool allocate(Vec start, bool recycles);
  void takeMetric();
  SegmentSums measureCurrent();
  void assessStart(bool isNewPoint);
  bool evaluate(Point& point);
  bool evaluateTrial();
  Segment makeSegment(const StepKernel::Totals& totals, const Value& from) const;
  double residualInTaoNorm(const Point& point, double euclidean);
  void advanceTo(const Segment& segment);
  void rememberIfBest(const Segment& segment);

  Tao tao_;
  TaoA2GDStatistics& statistics_;
  Setup setup_;
  Workspace work_;
  std::optional<StepKernel> kernel_;
  bool hasPoint_ = false;
  Point best_;
  bool hasBest_ = false;
  Owned<Vec> certifiedResidual_;  ///< these two serve TaoSetGradientNorm() alone
  Owned<Vec> weightedResidual_;
  MetricGap gap_;
  TrialScreen screen_;
  ProgressWatch watch_;
  double probeLength_ = 0;
  double trialLength_ = 0;
};

}  // namespace a2gd
