// The Rutherford-Boeing format and its forerunner Harwell-Boeing, read by SuiteSparse's RBio.
#pragma once

#include <string>

#include "io/matrix_entries.hpp"

namespace a2gd {

/// Whether the text file starts with the format's header.
bool hasRutherfordBoeingHeader(const std::string& path);

/// Rank 0 reads all the entries. Collective.
MatrixEntries readRutherfordBoeing(MPI_Comm comm, const std::string& path);

}  // namespace a2gd
