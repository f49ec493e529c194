// Dense tables of numbers as text, one row a line: CSV, or separated by blanks.
#pragma once

#include <ostream>
#include <string>

#include "io/matrix_entries.hpp"

namespace a2gd {

/// Passes over titles, a header, and a first column that the header leaves unnamed. Each rank
/// parses its own part of the file. Collective.
MatrixEntries readNumberTable(MPI_Comm comm, const std::string& path);

/// `values` gives the table by rows.
void writeNumberTable(std::ostream& out, char separator, PetscInt rows, PetscInt columns,
                      const PetscScalar* values);

}  // namespace a2gd
