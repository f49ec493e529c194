// The vectors of memory steps, and the two passes over them.
#pragma once

#include <array>
#include <vector>

#include "kernels/pair_passes.hpp"
#include "kernels/workspace.hpp"
#include "method/secant_table.hpp"

namespace a2gd {

/// Holds pairs (s, y) of a step and its change of gradient, and one candidate. A step starts from
/// the base point x + shift * (newest s), whose gradient is taken to be
/// gradient + shift * (newest y); neither is ever stored.
///
/// With m pairs, a smooth step reads 4 m + 8 vectors, writes 4, and needs one all-reduce.
class SecantPairs {
 public:
  SecantPairs(const Workspace& work, int capacity);

  int size() const { return size_; }

  /// From now on H0 is a diagonal that starts as the metric's and learns from each pair. Does
  /// nothing where a PC applies the metric.
  void learnDiagonal(const Workspace& work);

  /// x+ = x + move. With a separable g, the least residual takes the place of the gradient, and
  /// each entry stays within its smooth piece.
  void propose(const Combination& move, Workspace& work) const;

  /// Forms the candidate pair, and finds the results below.
  void measure(const Workspace& work, double shift, int kept);
  /// From the base point to x+.
  const StepSums& stepSums() const { return sums_.step; }
  /// Of the newest `kept` pairs, then of the candidate; see PairProducts.
  const double* products() const { return sums_.products.data(); }
  bool candidateHasCurvature() const { return candidate_.curvature > 0 && candidate_.change2 > 0; }

  /// Keeps the newest `kept` pairs, and the candidate if `append` is set.
  void advance(int kept, bool append);
  void clear() { size_ = 0; }

 private:
  struct Pair {
    Owned<Vec> step;
    Owned<Vec> change;
    Owned<Vec> scaledChange;  ///< z = M^-1 y, where a PC applies the metric
  };
  struct Sums {
    StepSums step;
    double diagonalStep2 = 0;
    std::array<double, PairProducts::start(Settings::kMostPairs)> products;
  };
  class Arrays;

  void measureLocally(const Workspace& work, double shift, int kept);

  std::vector<Pair> pairs_;  ///< oldest first, then the candidate, then spares
  int size_ = 0;
  bool learns_ = false;
  Owned<Vec> diagonal_;
  Owned<Vec> trialDiagonal_;
  PairScalars candidate_;
  PairScalars unlearnt_;  ///< of the newest pair; zero if the diagonal has nothing to learn
  Sums sums_;
};

}  // namespace a2gd
