// The files of PETSc's binary viewer. MatLoad() trusts their sizes and indices, and reads only the
// index width that PETSc was built with, so they are parsed here.
#pragma once

#include <ostream>
#include <string>

#include "io/matrix_entries.hpp"

namespace a2gd {

/// Whether the file starts with a Mat or a Vec.
bool isPetscBinary(const std::string& path);

enum class PetscObjectKind { kMatrix, kVector };

/// Run number `part` of `parts` runs of rows of the file's first object of that kind. A vector
/// is one column. Not collective.
MatrixEntries readPetscBinary(const std::string& path, PetscObjectKind kind, int part, int parts);

/// Writes a dense matrix, given by rows, for MatLoad(), or one column for VecLoad().
void writePetscBinary(std::ostream& out, PetscObjectKind kind, PetscInt rows, PetscInt columns,
                      const PetscScalar* values);

}  // namespace a2gd
