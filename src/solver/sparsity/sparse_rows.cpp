#include "sparsity/sparse_rows.hpp"

#include <algorithm>

#include "support/mat_row.hpp"

namespace a2gd {

SparseRows SparseRows::of(Mat matrix, Zeros zeros) {
  const OwnedRows owned(matrix);
  MatInfo info;
  A2GD_CALL(MatGetInfo(matrix, MAT_LOCAL, &info));
  SparseRows rows;
  rows.columns.reserve(static_cast<std::size_t>(info.nz_used));
  rows.values.reserve(static_cast<std::size_t>(info.nz_used));
  const auto add = [&](PetscInt column, double value) {
    rows.columns.push_back(column);
    rows.values.push_back(value);
  };
  for (PetscInt i = owned.first; i < owned.last; ++i) {
    const MatRow row(matrix, i);
    const auto addOther = [&](PetscInt k) {
      if (zeros == Zeros::kept || row.value(k) != 0) add(row.column(k), row.value(k));
    };
    PetscInt k = 0;
    for (; k < row.size() && row.column(k) < i; ++k) addOther(k);
    add(i, k < row.size() && row.column(k) == i ? row.value(k++) : 0);
    for (; k < row.size(); ++k) addOther(k);
    rows.endRow();
  }
  return rows;
}

Owned<Mat> SparseRows::assemble(MPI_Comm comm, PetscInt blockSize) const {
  Owned<Mat> matrix;
  A2GD_CALL(MatCreate(comm, matrix.out()));
  A2GD_CALL(MatSetSizes(matrix, size(), size(), PETSC_DETERMINE, PETSC_DETERMINE));
  A2GD_CALL(MatSetBlockSize(matrix, blockSize));
  A2GD_CALL(MatSetType(matrix, MATAIJ));
  A2GD_CALL(MatSeqAIJSetPreallocationCSR(matrix, starts.data(), columns.data(), values.data()));
  A2GD_CALL(MatMPIAIJSetPreallocationCSR(matrix, starts.data(), columns.data(), values.data()));
  return matrix;
}

bool hasSparseType(Mat matrix) {
  const auto types = {MATSEQAIJ, MATMPIAIJ, MATSEQBAIJ, MATMPIBAIJ, MATSEQSBAIJ, MATMPISBAIJ};
  return std::any_of(types.begin(), types.end(),
                     [&](MatType type) { return hasType(matrix, type); });
}

Owned<Mat> asAij(Mat matrix) {
  if (hasType(matrix, MATSEQAIJ) || hasType(matrix, MATMPIAIJ)) return Owned<Mat>::share(matrix);
  Owned<Mat> copy;
  A2GD_CALL(MatConvert(matrix, MATAIJ, MAT_INITIAL_MATRIX, copy.out()));
  copyNullSpaces(matrix, copy);
  return copy;
}

double storedEntries(Mat matrix) {
  MatInfo info;
  A2GD_CALL(MatGetInfo(matrix, MAT_GLOBAL_SUM, &info));
  return info.nz_used;
}

PetscInt blockSizeOf(Mat matrix) {
  PetscInt size = 1;
  A2GD_CALL(MatGetBlockSize(matrix, &size));
  return size;
}

void copyNullSpaces(Mat from, Mat to) {
  MatNullSpace space = nullptr;
  A2GD_CALL(MatGetNullSpace(from, &space));
  A2GD_CALL(MatSetNullSpace(to, space));
  A2GD_CALL(MatGetNearNullSpace(from, &space));
  A2GD_CALL(MatSetNearNullSpace(to, space));
}

}  // namespace a2gd
