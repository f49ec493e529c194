// A triangle mesh with its edges, as partitioning and refinement need it.
#pragma once

#include <petscsftypes.h>

#include "io/triangle_mesh.hpp"

namespace a2gd {

/// A node or an edge that another rank owns.
struct MeshCopy {
  PetscInt index;
  PetscSFNode owner;
};

/// One rank's part of a mesh. Ranks that share an edge list its ends in the same order.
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

template <class T>
PetscInt countOf(const std::vector<T>& list) {
  return static_cast<PetscInt>(list.size());
}

/// The whole mesh as one part, in which any run of triangles is a compact patch. That suits the
/// cache, and the `simple` partitioner of a PETSc that has no other. Edges start at their lower
/// node.
MeshPart wholePart(TriangleMesh mesh);

}  // namespace a2gd
