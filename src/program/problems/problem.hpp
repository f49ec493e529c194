// What a solver sees of a problem.
#pragma once

#include <petsctao.h>

#include <csignal>

#include "support/owned.hpp"

namespace a2gd {

/// Bounds on the eigenvalues of the Hessian of the smooth part.
struct CurvatureBounds {
  PetscReal lipschitz = 0;  ///< L
  PetscReal convexity = 0;  ///< mu; 0 where there is none
};

/// min h(x) + g(x). Every method is collective.
class Problem {
 public:
  Problem() = default;
  Problem(const Problem&) = delete;
  Problem& operator=(const Problem&) = delete;
  virtual ~Problem() = default;

  /// A new vector that holds the starting point.
  virtual Owned<Vec> createStart() const = 0;

  /// Stores the gradient of h, and returns this rank's share of h(x): the ranks of x sum to it.
  virtual PetscReal evaluateShare(Vec x, Vec gradient) = 0;

  /// Returns h(x) and stores its gradient.
  PetscReal evaluate(Vec x, Vec gradient);

  /// Whether every rank holds all the unknowns and runs the same solve, with a Tao on
  /// PETSC_COMM_SELF. Evaluations stay collective.
  virtual bool isReplicated() const { return false; }

  /// The flag that the Tao should watch, given this rank's. A replicated problem returns one that
  /// changes on all ranks in the same evaluation.
  virtual const volatile sig_atomic_t* shareStopFlag(const volatile sig_atomic_t* flag) {
    return flag;
  }

  /// For the fixed-step methods. May be expensive, and is called only for them.
  virtual CurvatureBounds curvatureBounds() = 0;

  /// The squared scale of each entry of the gradient, if they differ so much that the Euclidean
  /// residual would overlook most unknowns. Otherwise null.
  virtual Owned<Vec> unequalScales() { return {}; }

  /// Gives the Tao, whose type is set, the start, the callback and all that configure() adds. The
  /// problem must outlive the solve. A later TaoSetFromOptions() overrides the defaults.
  void attach(Tao tao);

 protected:
  /// Adds bounds, g, a Hessian, and the problem's default metric and memory.
  virtual void configure(Tao tao) = 0;
};

}  // namespace a2gd
