// The vector work of a step of any kind: one pass before the evaluation, and one after it.
//
// On host arrays, a smooth accelerated step reads 8 vectors and writes 2.
#pragma once

#include <vector>

#include "kernels/secant_pairs.hpp"
#include "method/step_rule.hpp"

namespace a2gd {

struct Step {
  /// One of these two says where x+ is. With neither, x+ is given.
  const StepRule* rule = nullptr;
  const Combination* move = nullptr;
  /// If set, the step also forms a candidate pair.
  SecantPairs* pairs = nullptr;
  /// The segment starts at the base point x + shift * (newest s), where h is higher by baseChange.
  double shift = 0;
  double baseChange = 0;
  /// For Reach: the length of a `move` in its own terms.
  double span = 0;
  /// Whether a `move` may lift the entries that a PC holds by springs.
  bool lifts = true;
};

/// What ranks know alone and must agree on. It rides in the step's all-reduce.
struct Shares {
  double smooth = 0;  ///< h(x+)
  double stopVotes = 0;
  double checkpointVotes = 0;
};

class StepKernel {
 public:
  struct Totals {
    StepSums sums;
    double penalty = 0;  ///< g(x+), where g is fused
    Shares shares;
  };

  StepKernel(Vec model, bool fuses, const Geometry& geometry);

  bool isFused() const { return sweep_.isFused(); }

  /// Sets x+ and q, and g(x+) unless g is fused. Returns the error of the prox.
  double propose(const Step& step, Workspace& work, const ProxQuery& query);

  /// The least residual, or for a g that has none the gradient mapping of the query's step:
  /// r = M (x - prox(x - step M^-1 gradient)) / step.
  void findResidual(Workspace& work, Point& point, const ProxQuery& query);

  /// |x+ - x|, by a pass and a reduction of its own.
  Distance distance(const Workspace& work);

  /// Sets y+, the least residual at `to` and the candidate pair, as far as they apply, and returns
  /// the global sums. Under a PC's metric, lengths in M are left to MetricGap.
  Totals measure(const Step& step, Workspace& work, const Point& from, Point& to,
                 const Shares& shares = {});

 private:
  void aim(const Step& step, const Workspace& work, Column target);
  void proposeWithSprings(const Step& step, Workspace& work);
  void findSubgradient(double length, const Workspace& work, Column w);
  void reduce(Totals& totals, SecantPairs* pairs);

  Sweep sweep_;
  const Geometry& geometry_;
  double penaltyShare_ = 0;  ///< of g, at the point of the last findResidual()
  std::vector<double> message_;
};

}  // namespace a2gd
