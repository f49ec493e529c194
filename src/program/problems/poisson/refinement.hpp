// Uniform refinement of one rank's part of a mesh, in plain arrays. DMRefine() takes ten times as
// long, and as many times the memory.
#pragma once

#include "problems/poisson/mesh.hpp"
#include "problems/poisson/mesh_part.hpp"

namespace a2gd {

/// Splits each triangle in four, `times` times over. On a disk, new boundary nodes move onto the
/// circle. Collective.
Mesh refineMesh(MPI_Comm comm, const Domain& domain, MeshPart part, int times);

}  // namespace a2gd
