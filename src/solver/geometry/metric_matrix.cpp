#include "geometry/metric_matrix.hpp"

#include <algorithm>
#include <cmath>

#include "sparsity/sparse_rows.hpp"
#include "sparsity/stencil.hpp"
#include "support/collective.hpp"
#include "support/mat_row.hpp"
#include "support/vec_array.hpp"

namespace a2gd {
namespace {

bool offers(Mat matrix, MatOperation operation) {
  PetscBool has = PETSC_FALSE;
  A2GD_CALL(MatHasOperation(matrix, operation, &has));
  return has;
}

/// Null for a shell, whose copy would share its context.
Owned<Mat> copyOfMatrix(Mat matrix) {
  if (hasSparseType(matrix)) return aijCopyOf(matrix);
  Owned<Mat> copy;
  if (offers(matrix, MATOP_DUPLICATE) && !hasType(matrix, MATSHELL)) {
    A2GD_CALL(MatDuplicate(matrix, MAT_COPY_VALUES, copy.out()));
  }
  return copy;
}

/// Multigrid would otherwise aggregate across them.
Owned<Mat> withoutZeros(Mat aij) {
  return SparseRows::of(aij, SparseRows::Zeros::dropped).assemble(commOf(aij), blockSizeOf(aij));
}

}  // namespace

Owned<Vec> diagonalOf(Mat matrix) {
  Owned<Vec> diagonal;
  if (!offers(matrix, MATOP_GET_DIAGONAL)) return diagonal;
  A2GD_CALL(MatCreateVecs(matrix, nullptr, diagonal.out()));
  A2GD_CALL(MatGetDiagonal(matrix, diagonal));
  return diagonal;
}

void requireSizeOf(Vec x, Mat matrix, const char* name) {
  PetscInt rows = 0;
  PetscInt columns = 0;
  A2GD_CALL(MatGetLocalSize(matrix, &rows, &columns));
  collectively(commOf(x), [&] {
    if (rows == localSize(x) && columns == rows) return;
    throw Error(concat(name, " does not match the solution: ", rows, " by ", columns, " against ",
                       localSize(x), " entries on rank ", rankOf(commOf(x))));
  });
}

bool haveSameShape(Mat a, Mat b) {
  MatType type = nullptr;
  A2GD_CALL(MatGetType(b, &type));
  const PetscInt *rangesOfA = nullptr, *rangesOfB = nullptr;
  A2GD_CALL(MatGetOwnershipRanges(a, &rangesOfA));
  A2GD_CALL(MatGetOwnershipRanges(b, &rangesOfB));
  return hasType(a, type) && std::equal(rangesOfA, rangesOfA + sizeOf(commOf(a)) + 1, rangesOfB);
}

bool isSparse(Mat matrix) {
  if (!hasSparseType(matrix)) return false;
  PetscInt size = 0;
  A2GD_CALL(MatGetSize(matrix, &size, nullptr));
  return storedEntries(matrix) <= size * std::min<double>(kMostCouplings, size / 3.0);
}

Owned<Vec> scaledRowSumsOf(Mat aij) {
  Owned<Vec> sums = diagonalOf(aij);
  {
    const WriteArray scales(sums);
    for (double& entry : scales) entry = entry == 0 ? 0 : 1 / std::sqrt(std::abs(entry));
  }
  Owned<Mat> scaled;
  A2GD_CALL(MatDuplicate(aij, MAT_COPY_VALUES, scaled.out()));
  A2GD_CALL(MatDiagonalScale(scaled, sums, sums));
  const OwnedRows rows(aij);
  const WriteArray out(sums);
  for (PetscInt i = rows.first; i < rows.last; ++i) {
    const MatRow row(scaled, i);
    double sum = 0;
    for (PetscInt k = 0; k < row.size(); ++k) sum += std::abs(row.value(k));
    out[i - rows.first] = sum;
  }
  return sums;
}

Owned<Vec> jacobiWeightsOf(Mat aij) {
  constexpr double kRelaxation = 1.5;  // Gershgorin's theorem allows anything below 2
  Owned<Vec> weights = scaledRowSumsOf(aij);
  A2GD_CALL(VecPointwiseMult(weights, weights, diagonalOf(aij)));
  A2GD_CALL(VecReciprocal(weights));
  A2GD_CALL(VecScale(weights, kRelaxation));
  return weights;
}

Owned<Mat> restrictedTo(Mat matrix, Vec free, Vec diagonal) {
  Owned<Mat> copy = copyOfMatrix(matrix);
  if (!copy || !diagonal || !offers(copy, MATOP_DIAGONAL_SCALE)) return Owned<Mat>::share(matrix);
  A2GD_CALL(MatDiagonalScale(copy, free, free));
  A2GD_CALL(MatDiagonalSet(copy, diagonal, INSERT_VALUES));
  if (hasSparseType(matrix)) copy = withoutZeros(copy);
  MatNullSpace modes = nullptr;
  A2GD_CALL(MatGetNearNullSpace(matrix, &modes));
  A2GD_CALL(MatSetNearNullSpace(copy, modes));
  return copy;
}

Owned<Mat> shifted(Mat matrix, double fraction) {
  const Owned<Vec> diagonal = diagonalOf(matrix);
  Owned<Mat> copy = diagonal ? copyOfMatrix(matrix) : Owned<Mat>();
  if (!copy) return copy;
  PetscReal size = 0;
  A2GD_CALL(VecNorm(diagonal, NORM_INFINITY, &size));
  A2GD_CALL(MatShift(copy, fraction * (size > 0 ? size : 1)));
  return copy;
}

}  // namespace a2gd
