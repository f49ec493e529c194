// NIST's Matrix Market format, in which the SuiteSparse collection is distributed.
#pragma once

#include <ostream>
#include <string>

#include "io/matrix_entries.hpp"

namespace a2gd {

constexpr const char* kMatrixMarketBanner = "%%MatrixMarket matrix coordinate real general";

/// Whether the first line of the text file that is not blank starts the format's banner.
bool hasMatrixMarketBanner(const std::string& path);

/// Each rank parses its own part of the file. Collective.
MatrixEntries readMatrixMarket(MPI_Comm comm, const std::string& path);

/// Writes a dense matrix, given by rows, in array form.
void writeMatrixMarket(std::ostream& out, PetscInt rows, PetscInt columns,
                       const PetscScalar* values);

}  // namespace a2gd
