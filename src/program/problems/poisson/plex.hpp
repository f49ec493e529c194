// Partitioning of a mesh, by DMPlex.
#pragma once

#include <petscsys.h>

#include "problems/poisson/mesh_part.hpp"

namespace a2gd {

/// Rank 0 passes the whole mesh, and the others an empty one. Collective.
MeshPart partitionMesh(MPI_Comm comm, MeshPart whole);

}  // namespace a2gd
