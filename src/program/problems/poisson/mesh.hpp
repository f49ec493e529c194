// A triangle mesh spread over the ranks of a communicator.
#pragma once

#include <petscsf.h>

#include <cstdint>
#include <vector>

#include "problems/poisson/domain.hpp"
#include "support/owned.hpp"

namespace a2gd {

/// This rank's part. Each triangle is on one rank. A node is on every rank that has one of its
/// triangles, and one of those ranks owns it.
struct Mesh {
  struct Node {
    PetscInt degree;  ///< its edges on this rank
    bool owned;
    bool onBoundary;
  };

  MPI_Comm comm = MPI_COMM_NULL;
  Domain domain;
  std::vector<Point2> points;
  std::vector<Node> nodes;
  std::vector<Triangle> triangles;
  Owned<PetscSF> owners;  ///< from each node that this rank does not own to its owner

  PetscInt nodeCount() const { return static_cast<PetscInt>(nodes.size()); }

  /// Over all ranks. Collective.
  std::int64_t totalNodes() const;
  std::int64_t totalTriangles() const;

  /// Given one value a node, gives every copy of a node its owner's value. Collective.
  void copyFromOwners(std::vector<PetscInt>& values) const;
  void copyFromOwners(std::vector<PetscScalar>& values) const;
  /// Adds the value of every copy of a node to its owner's. Collective.
  void addToOwners(std::vector<PetscInt>& values) const;
  void addToOwners(std::vector<PetscScalar>& values) const;
};

/// Partitions the mesh that rank 0 passes, and splits each triangle in four `refinements` times.
/// On a disk, new boundary nodes move onto the circle. The nodes and triangles do not depend on
/// the number of ranks, to the last bit.
Mesh distributeMesh(MPI_Comm comm, TriangleMesh coarse, int refinements = 0);

/// The unit disk with h = 1/resolution, refined likewise. Rank 0 holds only a coarse mesh of it.
Mesh diskMesh(MPI_Comm comm, PetscInt resolution, int refinements = 0);

}  // namespace a2gd
