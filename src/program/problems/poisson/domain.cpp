#include "problems/poisson/domain.hpp"

#include <algorithm>
#include <cmath>

namespace a2gd {
namespace {

using MeshEdge = MeshPart::Edge;

/// Loose enough for coordinates that were written with six digits.
constexpr double kCircleTolerance = 1e-5;

Domain boundingBox(const MeshPart& mesh) {
  Point2 low = mesh.points[0];
  Point2 high = low;
  for (const Point2& point : mesh.points) {
    for (int d = 0; d < 2; ++d) {
      low[d] = std::min(low[d], point[d]);
      high[d] = std::max(high[d], point[d]);
    }
  }
  return {{(low[0] + high[0]) / 2, (low[1] + high[1]) / 2},
          std::max(high[0] - low[0], high[1] - low[1]) / 2,
          false,
          {}};
}

/// The circle through three boundary points that lie far apart.
Domain circumcircle(const MeshPart& mesh, const std::vector<MeshEdge>& boundary) {
  const Point2 a = mesh.points[boundary[0][0]];
  Point2 b = a;
  Point2 c = a;
  for (const MeshEdge& edge : boundary) {
    const Point2& point = mesh.points[edge[1]];
    if (squaredDistance(a, point) > squaredDistance(a, b)) b = point;
  }
  for (const MeshEdge& edge : boundary) {
    const Point2& point = mesh.points[edge[1]];
    if (std::abs(signedArea(a, b, point)) > std::abs(signedArea(a, b, c))) c = point;
  }
  const double toB = squaredDistance(a, b) / (4 * signedArea(a, b, c));
  const double toC = squaredDistance(a, c) / (4 * signedArea(a, b, c));
  const Point2 offset{toB * (c[1] - a[1]) - toC * (b[1] - a[1]),
                      toC * (b[0] - a[0]) - toB * (c[0] - a[0])};
  return {{a[0] + offset[0], a[1] + offset[1]}, std::hypot(offset[0], offset[1]), true, {}};
}

}  // namespace

Domain domainOf(const MeshPart& mesh, const Plane& plane) {
  std::vector<MeshEdge> boundary;
  boundary.reserve(mesh.boundaryEdges.size());
  for (const PetscInt edge : mesh.boundaryEdges) boundary.push_back(mesh.edges[edge]);
  std::sort(boundary.begin(), boundary.end());
  const Domain disk = circumcircle(mesh, boundary);
  const auto length = [&](const Point2& a, const Point2& b) {
    return std::sqrt(squaredDistance(a, b)) / disk.radius;
  };
  const double longestSide = 2 * std::sin(M_PI / 12) + kCircleTolerance;
  const bool isDisk = std::all_of(boundary.begin(), boundary.end(), [&](const MeshEdge& edge) {
    const Point2& from = mesh.points[edge[0]];
    const Point2& to = mesh.points[edge[1]];
    return std::abs(length(from, disk.centre) - 1) < kCircleTolerance &&
           std::abs(length(to, disk.centre) - 1) < kCircleTolerance &&
           length(from, to) < longestSide;
  });
  Domain domain = isDisk ? disk : boundingBox(mesh);
  domain.plane = plane;
  return domain;
}

}  // namespace a2gd
