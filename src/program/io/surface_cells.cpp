#include "io/surface_cells.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>

namespace a2gd {
namespace {

/// The distance from the plane that counts as none, as a fraction of the mesh's size.
constexpr double kFlatness = 1e-6;
/// The least height of a triangle, as a fraction of its longest edge.
constexpr double kThinnest = 1e-12;

constexpr const char* kDegenerate = "is degenerate: it has no area";

Point3 between(const Point3& from, const Point3& to) {
  return {to[0] - from[0], to[1] - from[1], to[2] - from[2]};
}

double inner(const Point3& a, const Point3& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

double length(const Point3& a) { return std::sqrt(inner(a, a)); }

Point3 cross(const Point3& a, const Point3& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

Point3 unit(const Point3& a) { return {a[0] / length(a), a[1] / length(a), a[2] / length(a)}; }

/// The corner of any cell at which `measure` is greatest, and that cell.
template <class Measure>
std::pair<Point3, std::size_t> extremeCorner(const std::vector<Point3>& points,
                                             const std::vector<SurfaceCell>& cells,
                                             Measure measure) {
  std::pair<Point3, std::size_t> best{points[cells[0].corners[0]], 0};
  double greatest = 0;
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    for (int i = 0; i < cells[cell].cornerCount; ++i) {
      const Point3& point = points[cells[cell].corners[i]];
      if (measure(point) <= greatest) continue;
      greatest = measure(point);
      best = {point, cell};
    }
  }
  return best;
}

/// A mesh at constant z keeps its x and y.
Plane findPlane(const std::vector<Point3>& points, const std::vector<SurfaceCell>& cells) {
  const Point3 origin = points[cells[0].corners[0]];
  const auto farthest = [&](auto measure) {
    auto found = extremeCorner(
        points, cells, [&](const Point3& point) { return measure(between(origin, point)); });
    found.first = between(origin, found.first);
    return found;
  };
  const Point3 along = farthest(length).first;
  const double tolerance = kFlatness * length(along);
  const Point3 across = farthest([&](const Point3& v) { return length(cross(along, v)); }).first;
  if (length(cross(along, across)) < kShortestEdge * kShortestEdge) throw BadCell{0, kDegenerate};

  const Point3 highest = farthest([](const Point3& v) { return std::abs(v[2]); }).first;
  const double width = length(cross(along, across)) / length(along);
  if (std::abs(highest[2]) <= kFlatness * width) return Plane{{0, 0, origin[2]}};

  const Point3 normal = unit(cross(along, across));
  const auto [offset, cell] = farthest([&](const Point3& v) { return std::abs(inner(normal, v)); });
  if (std::abs(inner(normal, offset)) > tolerance) {
    throw BadCell{cell, "is not in the plane of the others; a 3-D surface is not supported"};
  }
  return {origin, unit(along), cross(normal, unit(along))};
}

struct CellTriangle {
  Triangle corners;
  std::size_t cell;
};

/// 1 for counterclockwise, -1 for clockwise, and 0 for an area that is lost in rounding.
int orientationOf(const std::vector<Point2>& points, const Triangle& triangle) {
  double longest = 0;
  double rounding = 0;
  for (int i = 0; i < 3; ++i) {
    const Point2& point = points[triangle[i]];
    longest = std::max(longest, std::sqrt(squaredDistance(point, points[triangle[(i + 1) % 3]])));
    rounding = std::max({rounding, std::abs(point[0]), std::abs(point[1])});
  }
  rounding *= 8 * std::numeric_limits<double>::epsilon();
  const double area = signedArea(points[triangle[0]], points[triangle[1]], points[triangle[2]]);
  const double leastHeight = std::max({kThinnest * longest, rounding, kShortestEdge});
  if (2 * std::abs(area) <= leastHeight * longest) return 0;
  return area > 0 ? 1 : -1;
}

/// Along the shorter diagonal, of those that lie inside the cell.
std::array<Triangle, 2> splitQuadrilateral(const std::vector<Point2>& points,
                                           std::array<PetscInt, 4> q, std::size_t cell) {
  if (squaredDistance(points[q[1]], points[q[3]]) < squaredDistance(points[q[0]], points[q[2]])) {
    std::rotate(q.begin(), q.begin() + 1, q.end());
  }
  for (int attempt = 0; attempt < 2; ++attempt) {
    const std::array<Triangle, 2> halves{{{q[0], q[1], q[2]}, {q[0], q[2], q[3]}}};
    if (orientationOf(points, halves[0]) * orientationOf(points, halves[1]) == 1) return halves;
    std::rotate(q.begin(), q.begin() + 1, q.end());
  }
  throw BadCell{cell, "is a degenerate or twisted quadrilateral"};
}

/// Counterclockwise from the lowest corner, sorted, and each one once: format 2.2 repeats a cell
/// for each physical group that holds it.
std::vector<CellTriangle> distinctTriangles(const std::vector<Point2>& points,
                                            const std::vector<SurfaceCell>& cells) {
  std::vector<CellTriangle> triangles;
  triangles.reserve(cells.size());
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    const auto add = [&](Triangle corners) {
      const int orientation = orientationOf(points, corners);
      if (orientation == 0) throw BadCell{cell, kDegenerate};
      if (orientation < 0) std::swap(corners[1], corners[2]);
      std::rotate(corners.begin(), std::min_element(corners.begin(), corners.end()), corners.end());
      triangles.push_back({corners, cell});
    };
    const std::array<PetscInt, 4>& corners = cells[cell].corners;
    if (cells[cell].cornerCount == 3) {
      add({corners[0], corners[1], corners[2]});
    } else {
      for (const Triangle& half : splitQuadrilateral(points, corners, cell)) add(half);
    }
  }
  std::sort(triangles.begin(), triangles.end(), [](const CellTriangle& a, const CellTriangle& b) {
    return std::tie(a.corners, a.cell) < std::tie(b.corners, b.cell);
  });
  const auto same = [](const auto& a, const auto& b) { return a.corners == b.corners; };
  triangles.erase(std::unique(triangles.begin(), triangles.end(), same), triangles.end());
  return triangles;
}

/// Counterclockwise neighbours run along their common edge in opposite directions.
void rejectFolds(const std::vector<CellTriangle>& triangles) {
  std::vector<std::tuple<PetscInt, PetscInt, std::size_t>> edges;
  edges.reserve(3 * triangles.size());
  for (const auto& [corners, cell] : triangles) {
    for (int i = 0; i < 3; ++i) edges.emplace_back(corners[i], corners[(i + 1) % 3], cell);
  }
  std::sort(edges.begin(), edges.end());
  for (std::size_t i = 1; i < edges.size(); ++i) {
    const auto [from, to, cell] = edges[i];
    if (from == std::get<0>(edges[i - 1]) && to == std::get<1>(edges[i - 1])) {
      throw BadCell{cell, "overlaps a neighbour: both lie on the same side of their common edge"};
    }
  }
}

}  // namespace

TriangleMesh triangulate(const std::vector<Point3>& points, const std::vector<SurfaceCell>& cells) {
  TriangleMesh mesh;
  mesh.plane = findPlane(points, cells);
  std::vector<Point2> flat;
  flat.reserve(points.size());
  for (const Point3& point : points) {
    const Point3 offset = between(mesh.plane.origin, point);
    flat.push_back({inner(offset, mesh.plane.xAxis), inner(offset, mesh.plane.yAxis)});
  }
  const std::vector<CellTriangle> triangles = distinctTriangles(flat, cells);
  rejectFolds(triangles);

  std::vector<PetscInt> kept(points.size(), -1);
  mesh.triangles.reserve(triangles.size());
  for (const CellTriangle& triangle : triangles) {
    for (PetscInt& corner : mesh.triangles.emplace_back(triangle.corners)) {
      if (kept[corner] < 0) {
        kept[corner] = static_cast<PetscInt>(mesh.points.size());
        mesh.points.push_back(flat[corner]);
      }
      corner = kept[corner];
    }
  }
  return mesh;
}

}  // namespace a2gd
