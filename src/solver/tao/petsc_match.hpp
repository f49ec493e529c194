// The solver reads PETSc's private structs, so it can run only in the PETSc it was compiled for.
#pragma once

#include "support/petsc_compat.hpp"

namespace a2gd {

/// Reports an error unless the running PETSc has the minor release, the index width and the scalar
/// type of the headers. It relies on none of these, and so must come before any other PETSc call.
PetscErrorCode requireMatchingPetsc() noexcept;

}  // namespace a2gd
