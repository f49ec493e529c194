// The quadratic whose minimiser solves a symmetric positive definite system.
#pragma once

#include <optional>

#include "problems/problem.hpp"

namespace a2gd {

/// h(x) = x'Ax / 2 - b'x, from a zero start and with no metric. Derive from it for other starts,
/// bounds and defaults; an override of configure() calls this one first.
class QuadraticProblem : public Problem {
 public:
  /// Takes its own reference to each.
  QuadraticProblem(Mat matrix, Vec rhs);

  Mat matrix() const { return matrix_; }
  Vec rhs() const { return rhs_; }

  Owned<Vec> createStart() const override;
  PetscReal evaluateShare(Vec x, Vec gradient) override;
  /// Computed on the first call only.
  CurvatureBounds curvatureBounds() override;

 protected:
  /// Gives the matrix as the Hessian, and as the metric for whichever PC is chosen.
  void configure(Tao tao) override;

 private:
  Owned<Mat> matrix_;
  Owned<Vec> rhs_;
  std::optional<CurvatureBounds> curvature_;
};

/// Algebraic multigrid: hypre's where PETSc has it, or else GAMG.
PCType multigridType();

/// Gives the Tao a Hessian that does not depend on x. No solver changes `hessian`.
void setConstantHessian(Tao tao, Mat hessian);

}  // namespace a2gd
