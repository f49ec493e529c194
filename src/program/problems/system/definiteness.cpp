#include "problems/system/definiteness.hpp"

#include <petscksp.h>

#include <array>
#include <cfloat>
#include <cmath>

#include "problems/direct_solve.hpp"
#include "support/collective.hpp"
#include "support/mat_row.hpp"
#include "support/random.hpp"
#include "support/vec_array.hpp"

namespace a2gd {
namespace {

/// Of |a_ij - a_ji| to sqrt(a_ii a_jj).
constexpr PetscReal kAsymmetryTolerance = 1e-10;
constexpr PetscReal kRowSumTolerance = 1e-14;
/// Even a full factor of this order takes under a second.
constexpr PetscInt kLargestFactoredOrder = 2000;
/// The probe misses an eigenvector only if the random vector's part along it, which is standard
/// normal, is smaller than this.
constexpr PetscReal kProbeResidual = 1e-4;
constexpr PetscInt kMostProbeSteps = 20000;

Owned<Vec> diagonalOf(Mat matrix) {
  Owned<Vec> diagonal;
  A2GD_CALL(MatCreateVecs(matrix, diagonal.out(), nullptr));
  A2GD_CALL(MatGetDiagonal(matrix, diagonal));
  return diagonal;
}

/// 1 / sqrt|a_ii|, or 1 where the diagonal is zero.
Owned<Vec> equilibration(Mat matrix) {
  Owned<Vec> scale = diagonalOf(matrix);
  for (PetscScalar& entry : WriteArray(scale)) {
    entry = entry == 0 ? 1 : 1 / std::sqrt(std::abs(entry));
  }
  return scale;
}

void requireSymmetric(Mat matrix) {
  PetscBool known = PETSC_FALSE, symmetric = PETSC_FALSE;
  A2GD_CALL(MatIsSymmetricKnown(matrix, &known, &symmetric));
  if (known && symmetric) return;
  Owned<Mat> asymmetry;
  A2GD_CALL(MatTranspose(matrix, MAT_INITIAL_MATRIX, asymmetry.out()));
  A2GD_CALL(MatAXPY(asymmetry, -1, matrix, DIFFERENT_NONZERO_PATTERN));
  const Owned<Vec> scale = equilibration(matrix);
  A2GD_CALL(MatDiagonalScale(asymmetry, scale, scale));
  collectively(commOf(matrix), [&] {
    const OwnedRows rows(asymmetry);
    for (PetscInt i = rows.first; i < rows.last; ++i) {
      const MatRow row(asymmetry, i);
      for (PetscInt k = 0; k < row.size(); ++k) {
        if (std::abs(row.value(k)) <= kAsymmetryTolerance) continue;
        const PetscInt j = row.column(k);
        throw Error(concat("the matrix is not symmetric: entries (", i + 1, ',', j + 1, ") and (",
                           j + 1, ',', i + 1, ") differ"));
      }
    }
  });
  A2GD_CALL(MatSetOption(matrix, MAT_SYMMETRIC, PETSC_TRUE));
}

[[noreturn]] void failIndefinite(const std::string& evidence) {
  throw Error("the matrix is indefinite or singular, not positive definite: " + evidence);
}

}  // namespace

void requireSymmetricWithPositiveDiagonal(Mat matrix) {
  PetscInt rows = 0, columns = 0;
  A2GD_CALL(MatGetSize(matrix, &rows, &columns));
  if (rows != columns) {
    throw Error(concat("the matrix is ", rows, " x ", columns,
                       ", not square; 'a2gd sparse -lambda 0' solves least squares"));
  }
  requireSymmetric(matrix);
  const Owned<Vec> diagonal = diagonalOf(matrix);
  PetscInt row = 0;
  PetscReal least = 0;
  A2GD_CALL(VecMin(diagonal, &row, &least));
  if (least < DBL_MIN) failIndefinite(concat("diagonal entry ", row + 1, " is ", least));
}

SignPattern signPatternOf(Mat matrix) {
  int dominant = 1, nonpositive = 1, balanced = 1;
  const OwnedRows rows(matrix);
  for (PetscInt i = rows.first; i < rows.last; ++i) {
    const MatRow row(matrix, i);
    PetscReal diagonal = 0, sum = 0, magnitude = 0;
    for (PetscInt k = 0; k < row.size(); ++k) {
      sum += row.value(k);
      magnitude += std::abs(row.value(k));
      if (row.column(k) == i) diagonal = row.value(k);
      if (row.column(k) != i && row.value(k) > 0) nonpositive = 0;
    }
    if (magnitude - 2 * diagonal > kRowSumTolerance * magnitude) dominant = 0;
    if (std::abs(sum) > kRowSumTolerance * magnitude) balanced = 0;
  }
  std::array<int, 3> holds{dominant, nonpositive, balanced};
  allReduceInPlace(commOf(matrix), holds.data(), holds.size(), MPI_MIN);
  return {holds[0] == 1, holds[1] == 1, holds[2] == 1};
}

DefinitenessProof requireDefinite(Mat matrix, const SignPattern& signs) {
  if (signs.zeroRowSums) {
    throw Error("the matrix is singular, not positive definite: every row sums to zero");
  }
  PetscInt order = 0;
  A2GD_CALL(MatGetSize(matrix, &order, nullptr));
  if (order <= kLargestFactoredOrder) {
    if (!hasCholeskyFactor(matrix)) failIndefinite("it has no Cholesky factor");
    return DefinitenessProof::kCholesky;
  }
  return signs.diagonallyDominant ? DefinitenessProof::kDiagonalDominance
                                  : probeDefiniteness(matrix);
}

DefinitenessProof probeDefiniteness(Mat matrix) {
  // Scaled so that, with Jacobi's PC, this is plain CG on a unit diagonal and a normal vector.
  const Owned<Vec> rhs = equilibration(matrix);
  PetscInt index = firstIndex(rhs);
  for (PetscScalar& entry : WriteArray(rhs)) entry = RandomStream(1952, index++).normal() / entry;

  Owned<KSP> ksp;
  A2GD_CALL(KSPCreate(commOf(matrix), ksp.out()));
  A2GD_CALL(KSPSetOperators(ksp, matrix, matrix));
  A2GD_CALL(KSPSetType(ksp, KSPCG));
  A2GD_CALL(KSPSetNormType(ksp, KSP_NORM_NATURAL));
  A2GD_CALL(KSPSetTolerances(ksp, 0, kProbeResidual, PETSC_MAX_REAL, kMostProbeSteps));
  PC pc = nullptr;
  A2GD_CALL(KSPGetPC(ksp, &pc));
  A2GD_CALL(PCSetType(pc, PCJACOBI));
  const Owned<Vec> solution = duplicate(rhs);
  A2GD_CALL(KSPSolve(ksp, rhs, solution));

  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  A2GD_CALL(KSPGetConvergedReason(ksp, &reason));
  // CG stops when the curvature changes sign, so it would not notice if all were negative.
  if (reason == KSP_DIVERGED_INDEFINITE_MAT || dot(rhs, solution) < 0) {
    failIndefinite("it has a direction x with x'Ax <= 0");
  }
  return reason > 0 ? DefinitenessProof::kRandomProbe : DefinitenessProof::kInconclusive;
}

}  // namespace a2gd
