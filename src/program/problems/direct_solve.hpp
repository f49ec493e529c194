// Sparse Cholesky solves, as a reference for the iterative ones.
#pragma once

#include <petscmat.h>

#include "support/owned.hpp"

namespace a2gd {

/// MATSOLVERCHOLMOD, or MATSOLVERPETSC where PETSc lacks SuiteSparse.
MatSolverType choleskyPackage();

/// Solves a symmetric AIJ system on any number of ranks; rank 0 gathers and factors it. Throws an
/// Error if the matrix is not positive definite. Collective.
Owned<Vec> solveDirect(Mat matrix, Vec rhs);

/// Whether the factorisation that solveDirect() uses meets positive pivots only. Collective.
bool hasCholeskyFactor(Mat matrix);

}  // namespace a2gd
