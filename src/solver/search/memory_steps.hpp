// L-BFGS steps on the residual between A2GD's own, kept only while they make progress.
#pragma once

#include <optional>

#include "kernels/secant_pairs.hpp"
#include "method/chord.hpp"
#include "method/memory_budget.hpp"
#include "search/search.hpp"

namespace a2gd {

/// x is always a point that was evaluated. Where the last step's chord looked like a parabola, the
/// next step starts from its minimiser, the base point, which makes the steps those of conjugate
/// gradients on a quadratic.
class MemorySteps {
 public:
  MemorySteps(Search& search, const MemoryPlan& plan);

  /// Returns the segment if a step was kept; if not, an accelerated step is due. `lipschitz` sets
  /// the length of a step with no pairs.
  std::optional<Segment> tryStep(Search& search, double lipschitz);

  /// Accelerated steps form candidates too.
  SecantPairs* pairs() { return &pairs_; }

  /// Call for each accelerated step, before x moves.
  void observeAcceleratedStep(Search& search, const Segment& segment, bool movesX);

  /// For a new solve from another point, or of another h. The pairs stay.
  void relocate(Search& search);

  /// For a new metric.
  void forgetPairs(Search& search);

  /// For a PC that has been set up anew, while the metric stays.
  void takeNewPc(Search& search);
  /// For a found one that has been dropped. The pairs stay.
  void losePc(Search& search);
  bool pcPointsUphill(Search& search) const;

  int plannedPairs() const { return pairs_.plannedPairs(); }
  /// Raises the number of pairs.
  void widen(Search& search, int pairs);
  /// For evaluations that were made for the sake of these steps.
  void charge(double evaluations) { budget_.spend(evaluations); }

  /// See Segment::curvatureDrift(). It is that of the last step, and is given once.
  double takeDrift() { return std::exchange(drift_, 0); }

  int halvings() const { return budget_.halvings(); }

  void persist(Archive& archive, Search& search);

 private:
  Segment tryMove(Search& search, double scale);
  double firstScale(Search& search, double lipschitz) const;
  Chord chordOf(const Segment& segment) const;
  void keep(Search& search, const Segment& segment, const Chord& chord);
  bool isNull(const Segment& segment) const;
  bool record(Search& search, const Segment& segment, const Chord& chord);
  void watchForCalm(const Chord& chord);
  double bendToBase(const Search& search) const;
  void dropBase() { shift_ = baseChange_ = 0; }
  void remeasure(Search& search);

  MemoryPlan plan_;
  SecantPairs pairs_;
  SecantTable table_;
  MemoryBudget budget_;
  double shift_ = 0;       ///< the base point is x + shift * (newest s)
  double baseChange_ = 0;  ///< f at the base point, less f(x)
  double length_ = 1;      ///< of the next trial, in L-BFGS directions
  double drift_ = 0;
  bool lifts_ = true;  ///< see Step
  bool isQuadratic_;
  int calmSteps_ = -1;  ///< in a row since a rough one; -1 once they have led to a restart
  bool restarts_ = false;
  bool isCutShort_ = false;  ///< whether reach has moved the base point of this step
  int pause_ = 0;            ///< accelerated steps until the next try
  int nextPause_ = 1;
};

}  // namespace a2gd
