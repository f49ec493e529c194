// The steps of building a Mesh that DMPlex performs: topology, partitioning and refinement.
#pragma once

#include <petscdm.h>

#include "problems/poisson/mesh.hpp"

namespace a2gd {

/// Every method is collective.
class Plex {
 public:
  /// Rank 0 passes the whole mesh, and the others an empty one.
  Plex(MPI_Comm comm, TriangleMesh mesh, const Domain& domain);

  void distribute();
  void refine();

  /// Plain arrays, which take a small part of the memory of a DMPlex. With `refined`, they hold the
  /// next finer mesh, at a quarter of the time and memory that refine() would take to reach it.
  Mesh localPart(MPI_Comm comm, bool refined) const;

 private:
  Owned<DM> dm_;
  Domain domain_;
};

}  // namespace a2gd
