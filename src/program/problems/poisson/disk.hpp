// The built-in mesh of the unit disk.
#pragma once

#include "io/triangle_mesh.hpp"

namespace a2gd {

/// An unstructured, quasi-uniform mesh whose edges are about 1/resolution long.
TriangleMesh triangulateDisk(double resolution);

}  // namespace a2gd
