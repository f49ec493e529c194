// A rank's rows of a square sparse matrix, and the way to and from a Mat.
#pragma once

#include <petscmat.h>

#include <vector>

#include "support/mat_kinds.hpp"

namespace a2gd {

struct SparseRows {
  std::vector<PetscInt> starts{0};
  std::vector<PetscInt> columns;  ///< global, and sorted in each row
  std::vector<PetscScalar> values;

  PetscInt size() const { return static_cast<PetscInt>(starts.size()) - 1; }
  void endRow() { starts.push_back(static_cast<PetscInt>(columns.size())); }

  enum class Zeros { kept, dropped };
  /// Of an AIJ matrix. Every row gets its diagonal entry.
  static SparseRows of(Mat matrix, Zeros zeros);

  /// A new AIJ matrix. Collective.
  Owned<Mat> assemble(MPI_Comm comm, PetscInt blockSize = 1) const;
};

/// Of a matrix of a sparse type, on all ranks. Collective.
double storedEntries(Mat matrix);
PetscInt blockSizeOf(Mat matrix);

}  // namespace a2gd
