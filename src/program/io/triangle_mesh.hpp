// A planar triangle mesh, held whole by one process.
#pragma once

#include <petscsystypes.h>

#include <array>
#include <vector>

namespace a2gd {

using Point2 = std::array<double, 2>;
using Point3 = std::array<double, 3>;
using Triangle = std::array<PetscInt, 3>;

/// Where the mesh lies in space. The axes are orthonormal.
struct Plane {
  Point3 origin{0, 0, 0};
  Point3 xAxis{1, 0, 0};
  Point3 yAxis{0, 1, 0};

  Point3 toSpace(const Point2& point) const {
    Point3 result = origin;
    for (int d = 0; d < 3; ++d) result[d] += point[0] * xAxis[d] + point[1] * yAxis[d];
    return result;
  }
};

/// Every point belongs to a triangle, and every triangle is counterclockwise.
struct TriangleMesh {
  std::vector<Point2> points;
  std::vector<Triangle> triangles;
  Plane plane;
};

inline Point2 difference(const Point2& a, const Point2& b) { return {a[0] - b[0], a[1] - b[1]}; }

inline double squaredDistance(const Point2& a, const Point2& b) {
  const Point2 step = difference(a, b);
  return step[0] * step[0] + step[1] * step[1];
}

/// Positive for a counterclockwise triangle.
inline double signedArea(const Point2& a, const Point2& b, const Point2& c) {
  return ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2;
}

}  // namespace a2gd
