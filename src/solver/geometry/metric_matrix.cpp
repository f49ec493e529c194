#include "geometry/metric_matrix.hpp"

#include <algorithm>
#include <vector>

#include "support/collective.hpp"
#include "support/mat_row.hpp"

namespace a2gd {
namespace {

bool offers(Mat matrix, MatOperation operation) {
  PetscBool has = PETSC_FALSE;
  A2GD_CALL(MatHasOperation(matrix, operation, &has));
  return has;
}

/// Null for a shell, whose copy would share its context.
Owned<Mat> copyOfMatrix(Mat matrix) {
  Owned<Mat> copy;
  if (offers(matrix, MATOP_DUPLICATE) && !hasType(matrix, MATSHELL)) {
    A2GD_CALL(MatDuplicate(matrix, MAT_COPY_VALUES, copy.out()));
  }
  return copy;
}

/// Multigrid would otherwise aggregate across them.
Owned<Mat> withoutZeros(Mat aij) {
  const OwnedRows rows(aij);
  std::vector<PetscInt> starts{0}, columns;
  std::vector<PetscScalar> values;
  for (PetscInt i = rows.first; i < rows.last; ++i) {
    const MatRow row(aij, i);
    for (PetscInt k = 0; k < row.size(); ++k) {
      if (row.value(k) == 0) continue;
      columns.push_back(row.column(k));
      values.push_back(row.value(k));
    }
    starts.push_back(static_cast<PetscInt>(columns.size()));
  }
  MatType type = nullptr;
  A2GD_CALL(MatGetType(aij, &type));
  Owned<Mat> result;
  A2GD_CALL(MatCreate(commOf(aij), result.out()));
  const PetscInt size = rows.last - rows.first;
  A2GD_CALL(MatSetSizes(result, size, size, PETSC_DETERMINE, PETSC_DETERMINE));
  A2GD_CALL(MatSetBlockSizesFromMats(result, aij, aij));
  A2GD_CALL(MatSetType(result, type));
  A2GD_CALL(MatSeqAIJSetPreallocationCSR(result, starts.data(), columns.data(), values.data()));
  A2GD_CALL(MatMPIAIJSetPreallocationCSR(result, starts.data(), columns.data(), values.data()));
  return result;
}

}  // namespace

Owned<Vec> diagonalOf(Mat matrix) {
  Owned<Vec> diagonal;
  if (!offers(matrix, MATOP_GET_DIAGONAL)) return diagonal;
  A2GD_CALL(MatCreateVecs(matrix, nullptr, diagonal.out()));
  A2GD_CALL(MatGetDiagonal(matrix, diagonal));
  return diagonal;
}

bool haveSameShape(Mat a, Mat b) {
  MatType type = nullptr;
  A2GD_CALL(MatGetType(b, &type));
  const PetscInt *rangesOfA = nullptr, *rangesOfB = nullptr;
  A2GD_CALL(MatGetOwnershipRanges(a, &rangesOfA));
  A2GD_CALL(MatGetOwnershipRanges(b, &rangesOfB));
  return hasType(a, type) && std::equal(rangesOfA, rangesOfA + sizeOf(commOf(a)) + 1, rangesOfB);
}

Owned<Mat> restrictedTo(Mat matrix, Vec free, Vec diagonal) {
  Owned<Mat> copy = copyOfMatrix(matrix);
  if (!copy || !diagonal || !offers(copy, MATOP_DIAGONAL_SCALE)) return Owned<Mat>::share(matrix);
  A2GD_CALL(MatDiagonalScale(copy, free, free));
  A2GD_CALL(MatDiagonalSet(copy, diagonal, INSERT_VALUES));
  if (hasType(matrix, MATSEQAIJ) || hasType(matrix, MATMPIAIJ)) copy = withoutZeros(copy);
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
