// From the triangles and quadrilaterals of a mesh file to a valid planar triangle mesh.
#pragma once

#include <cstddef>

#include "io/triangle_mesh.hpp"

namespace a2gd {

/// Within these, the fourth power of a length, which the objective holds, is an ordinary number.
constexpr double kLargestCoordinate = 1e30;
constexpr double kShortestEdge = 1e-30;

struct SurfaceCell {
  std::array<PetscInt, 4> corners;
  int cornerCount;
};

/// Thrown for the reader to name the place in its file.
struct BadCell {
  std::size_t cell;
  const char* fault;  ///< continues "element 7 "
};

/// Finds the plane, splits quadrilaterals, orients the triangles, and drops repeated cells and
/// unused points. There must be at least one cell.
TriangleMesh triangulate(const std::vector<Point3>& points, const std::vector<SurfaceCell>& cells);

}  // namespace a2gd
