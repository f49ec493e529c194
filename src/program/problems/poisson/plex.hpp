// The steps of building a Mesh that DMPlex performs: finding the edges, and partitioning.
#pragma once

#include "problems/poisson/refinement.hpp"

namespace a2gd {

/// Rank 0 passes the whole mesh, and the others an empty one. Collective.
MeshPart partitionMesh(MPI_Comm comm, TriangleMesh mesh);

}  // namespace a2gd
