// The vector work of one step, on either side of the evaluation at the trial point.
#pragma once

#include <memory>

#include "kernels/workspace.hpp"
#include "method/step_rule.hpp"

namespace a2gd {

class StepKernel {
 public:
  virtual ~StepKernel() = default;

  /// Sets x+ and q, and g(x+) unless measure() finds it.
  virtual void propose(const StepRule& rule, Workspace& work) = 0;

  /// Sets y+ and returns the global sums. Under a PC's metric, step2 and gap2 are left to
  /// MetricGap.
  virtual StepSums measure(const StepRule& rule, Workspace& work) = 0;
};

/// Two passes over local arrays and one all-reduce. A smooth step reads 8 vectors and writes 2.
std::unique_ptr<StepKernel> makeFusedKernel();

/// The same by Vec operations, for vectors that are not one array in host memory.
std::unique_ptr<StepKernel> makePlainKernel(Vec model);

/// Turns trial.subgradient from the argument w of the prox into q = (w - x+) / length, and sets x+
/// and g(x+) on the way.
void applyProx(const ProximalTerm& term, double length, Point& trial);

}  // namespace a2gd
