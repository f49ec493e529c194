// The vectors that a step reads and writes. The solver owns them all, and each has one role.
#pragma once

#include <memory>

#include "method/segment.hpp"
#include "terms/separable_term.hpp"

namespace a2gd {

/// A Vec that the problem does not need is null.
struct Point {
  Owned<Vec> x;
  Owned<Vec> gradient;     ///< of h
  Owned<Vec> residual;     ///< with a g, what takes the gradient's place in memory steps
  Owned<Vec> descent;      ///< a PC's M^-1, applied to residualOrGradient()
  Owned<Vec> subgradient;  ///< the q of the step that led here
  Value value;
  double residualNorm = 0;   ///< in the norm that decides convergence
  double dualResidual2 = 0;  ///< squared, in M^-1
  /// Whether the residual comes from a true subgradient at x, and so may decide convergence.
  bool certified = true;

  Vec residualOrGradient() const { return residual ? residual : gradient; }
};

struct Workspace {
  Point current;
  Point trial;
  Owned<Vec> y;
  Owned<Vec> trialY;
  Owned<Vec> proxArgument;     ///< for the gradient mapping
  std::unique_ptr<Term> term;  ///< g; null for none
  bool hasPcOfMetric = false;  ///< whether the descents are in the metric, or in a found matrix

  /// Null unless g can join the passes.
  const SeparableTerm* fusibleTerm() const { return term ? term->separable() : nullptr; }
  /// Whether the residual at a point can be had without the step that led there.
  bool hasLeastResidual() const { return !term || fusibleTerm(); }
  /// Whether a PC's M is the metric of all steps. No prox can be taken in such a metric.
  bool hasPcMetric() const { return hasPcOfMetric && !term; }
};

/// Collective. False if `a` is null.
inline bool haveSameLayout(Vec a, Vec b) {
  if (!a) return false;
  VecType type = nullptr;
  A2GD_CALL(VecGetType(b, &type));
  return allReduce(commOf(b), hasType(a, type) && localSize(a) == localSize(b) ? 0 : 1) == 0;
}

/// Collective. VecEqual() would take the arrays.
inline bool haveSameEntries(Vec a, Vec b, Vec scratch) {
  A2GD_CALL(VecWAXPY(scratch, -1, a, b));
  return norm1(scratch) == 0;
}

}  // namespace a2gd
