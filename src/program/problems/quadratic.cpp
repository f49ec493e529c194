#include "problems/quadratic.hpp"

#include <a2gd/a2gd.h>

#include "problems/spectrum.hpp"
#include "support/simd.hpp"
#include "support/vec_array.hpp"

namespace a2gd {
namespace {

/// Turns Ax into Ax - b, and returns this rank's part of x'(Ax / 2 - b).
PetscReal subtractRhs(PetscInt size, const PetscScalar* x, const PetscScalar* b,
                      PetscScalar* product) {
  return vectorized([=] {
    PetscReal sum = 0;
#pragma omp simd reduction(+ : sum)
    for (PetscInt i = 0; i < size; ++i) {
      sum += x[i] * (0.5 * product[i] - b[i]);
      product[i] -= b[i];
    }
    return sum;
  });
}

PetscErrorCode restoreHessian(Tao, Vec, Mat hessian, Mat, void* original) {
  if (hessian == original) return PETSC_SUCCESS;
  return MatCopy(static_cast<Mat>(original), hessian, SAME_NONZERO_PATTERN);
}

}  // namespace

QuadraticProblem::QuadraticProblem(Mat matrix, Vec rhs)
    : matrix_(Owned<Mat>::share(matrix)), rhs_(Owned<Vec>::share(rhs)) {}

Owned<Vec> QuadraticProblem::createStart() const {
  Owned<Vec> start = duplicate(rhs_);
  A2GD_CALL(VecZeroEntries(start));
  return start;
}

PetscReal QuadraticProblem::evaluateShare(Vec x, Vec gradient) {
  A2GD_CALL(MatMult(matrix_, x, gradient));
  const ReadArray point(x);
  const ReadArray b(rhs_);
  const WriteArray product(gradient);
  return subtractRhs(point.size(), point.data(), b.data(), product.data());
}

CurvatureBounds QuadraticProblem::curvatureBounds() {
  if (!curvature_) curvature_ = extremeEigenvalues(matrix_);
  return *curvature_;
}

void QuadraticProblem::configure(Tao tao) {
  setConstantHessian(tao, matrix_);
  A2GD_CALL(TaoA2GDSetMetric(tao, matrix_));
}

PCType multigridType() { return PetscDefined(HAVE_HYPRE) ? PCHYPRE : PCGAMG; }

void setConstantHessian(Tao tao, Mat hessian) {
  Owned<Mat> given = Owned<Mat>::share(hessian);
  // These shift the Hessian in place and rely on the next evaluation to undo it.
  if (hasAnyType(tao, {TAONLS, TAOBNLS, TAOBQPIP})) {
    A2GD_CALL(MatDuplicate(hessian, MAT_COPY_VALUES, given.out()));
  }
  A2GD_CALL(TaoSetHessian(tao, given, given, restoreHessian, hessian));
}

}  // namespace a2gd
