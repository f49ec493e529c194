#include "problems/poisson/domain.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace a2gd {
namespace {

using MeshEdge = std::pair<PetscInt, PetscInt>;

/// Loose enough for coordinates that were written with six digits.
constexpr double kCircleTolerance = 1e-5;

/// The edges that belong to one triangle only.
std::vector<MeshEdge> boundaryEdges(const TriangleMesh& mesh) {
  std::vector<MeshEdge> edges;
  edges.reserve(3 * mesh.triangles.size());
  for (const Triangle& triangle : mesh.triangles) {
    for (int i = 0; i < 3; ++i) edges.emplace_back(std::minmax(triangle[i], triangle[(i + 1) % 3]));
  }
  std::sort(edges.begin(), edges.end());
  std::vector<MeshEdge> boundary;
  for (std::size_t i = 0; i < edges.size(); ++i) {
    if (i + 1 < edges.size() && edges[i] == edges[i + 1]) {
      ++i;
    } else {
      boundary.push_back(edges[i]);
    }
  }
  return boundary;
}

Domain boundingBox(const TriangleMesh& mesh) {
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
          mesh.plane};
}

/// The circle through three boundary points that lie far apart.
Domain circumcircle(const TriangleMesh& mesh, const std::vector<MeshEdge>& boundary) {
  const Point2 a = mesh.points[boundary[0].first];
  Point2 b = a;
  Point2 c = a;
  for (const MeshEdge& edge : boundary) {
    const Point2& point = mesh.points[edge.second];
    if (squaredDistance(a, point) > squaredDistance(a, b)) b = point;
  }
  for (const MeshEdge& edge : boundary) {
    const Point2& point = mesh.points[edge.second];
    if (std::abs(signedArea(a, b, point)) > std::abs(signedArea(a, b, c))) c = point;
  }
  const double toB = squaredDistance(a, b) / (4 * signedArea(a, b, c));
  const double toC = squaredDistance(a, c) / (4 * signedArea(a, b, c));
  const Point2 offset{toB * (c[1] - a[1]) - toC * (b[1] - a[1]),
                      toC * (b[0] - a[0]) - toB * (c[0] - a[0])};
  return {{a[0] + offset[0], a[1] + offset[1]}, std::hypot(offset[0], offset[1]), true, mesh.plane};
}

}  // namespace

Domain domainOf(const TriangleMesh& mesh) {
  const std::vector<MeshEdge> boundary = boundaryEdges(mesh);
  const Domain disk = circumcircle(mesh, boundary);
  const auto length = [&](const Point2& a, const Point2& b) {
    return std::sqrt(squaredDistance(a, b)) / disk.radius;
  };
  const double longestSide = 2 * std::sin(M_PI / 12) + kCircleTolerance;
  const bool isDisk = std::all_of(boundary.begin(), boundary.end(), [&](const MeshEdge& edge) {
    const Point2& from = mesh.points[edge.first];
    const Point2& to = mesh.points[edge.second];
    return std::abs(length(from, disk.centre) - 1) < kCircleTolerance &&
           std::abs(length(to, disk.centre) - 1) < kCircleTolerance &&
           length(from, to) < longestSide;
  });
  return isDisk ? disk : boundingBox(mesh);
}

}  // namespace a2gd
