// The shape of the region that a mesh covers.
#pragma once

#include "problems/poisson/mesh_part.hpp"

namespace a2gd {

struct Domain {
  Point2 centre{0, 0};  ///< of the disk, or else of the bounding box
  double radius = 1;    ///< of the disk, or else half the longer side of the bounding box
  bool isDisk = true;
  Plane plane;
};

/// A mesh counts as a disk if its boundary is a polygon inscribed in a circle, with no side that
/// spans more than a twelfth of the circle.
Domain domainOf(const MeshPart& mesh, const Plane& plane);

}  // namespace a2gd
