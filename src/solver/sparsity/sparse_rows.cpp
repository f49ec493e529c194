#include "sparsity/sparse_rows.hpp"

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

}  // namespace a2gd
