// Uniform refinement of one rank's part of a mesh, in plain arrays. DMRefine() takes ten times as
// long, and as many times the memory.
#pragma once

#include "problems/poisson/mesh.hpp"

namespace a2gd {

/// A node or an edge that another rank owns.
struct MeshCopy {
  PetscInt index;
  PetscSFNode owner;
};

/// One rank's part of a mesh, with its edges. Ranks that share an edge list its ends in one order.
struct MeshPart {
  using Edge = std::array<PetscInt, 2>;

  std::vector<Point2> points;
  std::vector<Edge> edges;
  std::vector<Triangle> triangles;
  std::vector<Triangle> sides;  ///< of each triangle; side i is the edge from corner i to the next

  std::vector<PetscInt> boundaryNodes;
  std::vector<PetscInt> boundaryEdges;
  std::vector<MeshCopy> copiedNodes;
  std::vector<MeshCopy> copiedEdges;
};

/// Splits each triangle in four, `times` times over. On a disk, new boundary nodes move onto the
/// circle. Collective.
Mesh refineMesh(MPI_Comm comm, const Domain& domain, MeshPart part, int times);

}  // namespace a2gd
