// Matrices and vectors in any supported format. Every function is collective.
#pragma once

#include <petscmat.h>

#include <string>

#include "support/owned.hpp"

namespace a2gd {

struct MatrixFile {
  Owned<Mat> matrix;  ///< AIJ, with its rows spread evenly; marked if stored as symmetric
  PetscInt rows = 0;
  PetscInt columns = 0;
  std::int64_t entries = 0;
  bool pattern = false;        ///< the file has no values, and each stands as 1
  bool mayBeTriplets = false;  ///< a table whose rows could each be a row, a column and a value
};

/// Reads Matrix Market, Rutherford-Boeing, PETSc binary or a table, told apart by their content.
MatrixFile readMatrix(MPI_Comm comm, const std::string& path);

/// What to tell the user of a file that mayBeTriplets. Not collective.
std::string adviceOnTriplets();

/// The right-hand side that a SuiteSparse Collection archive keeps for the matrix; empty if none.
std::string rhsBeside(MPI_Comm comm, const std::string& path);

/// Reads one column or one row, which must be as long as `model`, into a vector laid out like it.
Owned<Vec> readVector(const std::string& path, Vec model);

/// readVector() for values that will be squared, which unlike bounds may not be huge. Given a
/// matrix in an archive, reads rhsBeside() it.
Owned<Vec> readRhs(const std::string& path, Vec model);

/// The extension picks the format: .mtx is Matrix Market; .petsc and .bin are PETSc binary; any
/// other is a table, with commas if it is .csv.
void writeVector(const std::string& path, Vec vec);

/// As writeVector(), for a matrix whose values rank 0 gives by rows.
void writeDenseMatrix(MPI_Comm comm, const std::string& path, PetscInt rows, PetscInt columns,
                      const PetscScalar* values);

}  // namespace a2gd
