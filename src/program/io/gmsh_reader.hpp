// Reads planar meshes in Gmsh's formats 2.2, 4.0 and 4.1, text or binary.
#pragma once

#include <cstdint>
#include <string>

#include "io/triangle_mesh.hpp"

namespace a2gd {

struct GmshMesh {
  TriangleMesh mesh;
  std::int64_t curvedCells = 0;     ///< of higher order, of which only the corners were kept
  std::int64_t quadrilaterals = 0;  ///< each split in two
  bool periodic = false;            ///< the file joins parts of the boundary, which `mesh` does not
};

/// Keeps the surface cells and their corners. Every fault is an Error that names the file and the
/// line, or the byte of a binary file. Not collective.
GmshMesh readGmsh(const std::string& path);

}  // namespace a2gd
