// Variational problems that are not quadratic, of the kind in the MINPACK-2 collection.
#pragma once

#include <memory>

#include "problems/problem.hpp"

namespace a2gd {

// Each has side x side unknowns on a square, linear elements, and a Hessian.

/// The surface of least area with the edge of Scherk's. With `plate`, it must stay above a raised
/// square in the middle.
std::unique_ptr<Problem> makeMinimalSurface(MPI_Comm comm, PetscInt side, bool plate);

/// Bratu's problem with lambda = 5. It has a local minimum, and no lower bound.
std::unique_ptr<Problem> makeCombustion(MPI_Comm comm, PetscInt side);

}  // namespace a2gd
