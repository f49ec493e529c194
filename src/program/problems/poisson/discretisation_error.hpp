// The distance from a finite element function to a known solution.
#pragma once

#include "problems/poisson/equation.hpp"

namespace a2gd {

struct DiscretisationError {
  double l2;
  double h1;  ///< the seminorm: the L2 norm of the error's gradient
};

/// `values` has one entry for each of this rank's nodes. Collective.
DiscretisationError measureError(const Mesh& mesh, const std::vector<PetscScalar>& values,
                                 const ExactSolution& solution);

}  // namespace a2gd
