// What kind of matrix a Mat is, and its copies as AIJ.
#pragma once

#include <petscmat.h>

#include "support/owned.hpp"

namespace a2gd {

// All three mean host memory.
inline bool isAij(Mat matrix) { return hasAnyType(matrix, {MATSEQAIJ, MATMPIAIJ}); }
inline bool isDense(Mat matrix) { return hasAnyType(matrix, {MATSEQDENSE, MATMPIDENSE}); }
inline bool hasSparseType(Mat matrix) {
  return isAij(matrix) || hasAnyType(matrix, {MATSEQBAIJ, MATMPIBAIJ, MATSEQSBAIJ, MATMPISBAIJ});
}

inline void copyNullSpaces(Mat from, Mat to) {
  MatNullSpace space = nullptr;
  A2GD_CALL(MatGetNullSpace(from, &space));
  A2GD_CALL(MatSetNullSpace(to, space));
  A2GD_CALL(MatGetNearNullSpace(from, &space));
  A2GD_CALL(MatSetNearNullSpace(to, space));
}

/// With its null spaces. A plain duplicate of a BAIJ matrix would lack SOR.
inline Owned<Mat> aijCopyOf(Mat matrix) {
  Owned<Mat> copy;
  A2GD_CALL(isAij(matrix) ? MatDuplicate(matrix, MAT_COPY_VALUES, copy.out())
                          : MatConvert(matrix, MATAIJ, MAT_INITIAL_MATRIX, copy.out()));
  copyNullSpaces(matrix, copy);
  return copy;
}

/// The matrix itself if it is AIJ, and otherwise a copy.
inline Owned<Mat> asAij(Mat matrix) {
  return isAij(matrix) ? Owned<Mat>::share(matrix) : aijCopyOf(matrix);
}

}  // namespace a2gd
