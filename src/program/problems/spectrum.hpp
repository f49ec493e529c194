// The extreme eigenvalues of a symmetric positive semidefinite matrix, by Lanczos's method.
#pragma once

#include <petscmat.h>

#include "problems/problem.hpp"

namespace a2gd {

/// To about five digits, from products with the matrix alone. Collective.
PetscReal largestEigenvalue(Mat matrix);

/// Both ends, to about five digits. The smallest comes from multigrid solves for an AIJ matrix, and
/// from products alone for any other; it is 0 for a matrix that is singular. Collective.
CurvatureBounds extremeEigenvalues(Mat matrix);

}  // namespace a2gd
