// L-BFGS steps between A2GD's own, kept only while they make progress.
#pragma once

#include <optional>

#include "kernels/secant_pairs.hpp"
#include "method/memory_budget.hpp"
#include "search/search.hpp"

namespace a2gd {

/// x is always a point that was evaluated. Where the last segment looked quadratic, the next step
/// starts from its interpolated minimiser, the base point, which makes the steps those of
/// conjugate gradients on a quadratic.
class MemorySteps {
 public:
  MemorySteps(Search& search, int capacity);

  /// Returns the segment if a step was kept; if not, an accelerated step is due. `lipschitz` sets
  /// the length of a step with no pairs.
  std::optional<Segment> tryStep(Search& search, double lipschitz);

  /// Accelerated steps form candidates too.
  SecantPairs* pairs() {
    pairs_.setKept(pairsToKeep());
    return &pairs_;
  }

  /// Call for each accelerated step, before x moves.
  void observeAcceleratedStep(Search& search, const Segment& segment, bool movesX);

  /// For a new solve from another point. The pairs stay.
  void relocate(const Search& search);

  /// For a new metric.
  void forgetPairs(Search& search);

  int halvings() const { return budget_.halvings(); }

 private:
  int pairsToKeep() const;
  bool interpolates(const Search& search, const Segment& segment) const;
  void keep(Search& search, const Segment& segment);
  void record(Search& search, const Segment& segment, double objectiveChange);

  int capacity_;
  SecantPairs pairs_;
  SecantTable table_;
  MemoryBudget budget_;
  double shift_ = 0;       ///< the base point is x + shift * (newest s)
  double baseChange_ = 0;  ///< h at the base point, less h(x)
  double length_ = 1;      ///< of the next trial, in L-BFGS directions
  bool isQuadratic_;       ///< every segment so far was that of a quadratic
  bool productsAreStale_ = false;
  int pause_ = 0;  ///< accelerated steps until the next try
  int nextPause_ = 1;
};

}  // namespace a2gd
