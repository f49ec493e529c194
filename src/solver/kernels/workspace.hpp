// The vectors that a step reads and writes.
#pragma once

#include "method/segment.hpp"
#include "support/collective.hpp"
#include "support/owned.hpp"
#include "terms/separable_term.hpp"

namespace a2gd {

struct Point {
  Owned<Vec> x;
  Owned<Vec> gradient;     ///< of h
  Owned<Vec> descent;      ///< M^-1 gradient, where a PC applies the metric
  Owned<Vec> subgradient;  ///< q, where g is not separable
  Value value;
  double residual = 0;       ///< in the norm that decides convergence
  double dualResidual2 = 0;  ///< squared, in M^-1
  /// Whether the residual comes from a true subgradient at x, and so may decide convergence.
  bool certified = true;

  Vec descentOrGradient() const { return descent ? descent : gradient; }
};

struct Workspace {
  Point current;
  Point trial;
  Owned<Vec> y;
  Owned<Vec> trialY;
  /// At most one of these is set. A separable term carries its diagonal metric, and its q is in
  /// trial.subgradient only from a step's proposal to its measurement.
  const SeparableTerm* separable = nullptr;
  const ProximalTerm* general = nullptr;

  const ProximalTerm* proximalTerm() const { return separable ? separable : general; }
};

/// Collective. False if `a` is null.
inline bool haveSameLayout(Vec a, Vec b) {
  if (!a) return false;
  VecType type = nullptr;
  A2GD_CALL(VecGetType(b, &type));
  return allReduce(commOf(b), hasType(a, type) && localSize(a) == localSize(b) ? 0 : 1) == 0;
}

/// Collective.
inline bool haveSameEntries(Vec a, Vec b) {
  PetscBool equal = PETSC_FALSE;
  A2GD_CALL(VecEqual(a, b, &equal));
  return equal;
}

}  // namespace a2gd
