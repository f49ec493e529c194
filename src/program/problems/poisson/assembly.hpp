// P1 finite elements for -Laplace(u) = f with u given on the whole boundary.
#pragma once

#include <petscmat.h>

#include <functional>

#include "problems/poisson/mesh.hpp"

namespace a2gd {

using PlaneFunction = std::function<double(const Point2&)>;

/// The unknowns are the values at interior nodes, in reverse Cuthill-McKee order on each rank.
struct PoissonSystem {
  Owned<Mat> matrix;
  Owned<Vec> rhs;
  std::vector<PetscInt> nodeOfUnknown;  ///< for this rank's entries of a Vec
};

/// Collective. Throws if the mesh has no interior node.
PoissonSystem assemblePoisson(const Mesh& mesh, const PlaneFunction& source,
                              const PlaneFunction& boundaryValue);

}  // namespace a2gd
