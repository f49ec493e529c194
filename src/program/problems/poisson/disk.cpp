#include "problems/poisson/disk.hpp"

#include <algorithm>
#include <cmath>

namespace a2gd {
namespace {

constexpr int kRingsToMatchBoundary = 8;
constexpr int kSmoothingSweeps = 40;
constexpr double kSmoothingStep = 0.15;

/// Consecutive points of the mesh, evenly spaced on a circle.
struct Ring {
  PetscInt first;
  PetscInt count;
  double phase;  ///< of the first point, as a fraction of the spacing

  PetscInt point(PetscInt i) const { return first + i % count; }
  double turns(double i) const { return (i + phase) / static_cast<double>(count); }
};

Ring addRing(TriangleMesh& mesh, double radius, PetscInt count, double phase) {
  const Ring ring{static_cast<PetscInt>(mesh.points.size()), count, phase};
  for (PetscInt i = 0; i < count; ++i) {
    const double angle = 2 * M_PI * ring.turns(i);
    mesh.points.push_back({radius * std::cos(angle), radius * std::sin(angle)});
  }
  return ring;
}

/// Walks round both rings, and always advances on the one whose next edge comes first.
void stitch(TriangleMesh& mesh, const Ring& inner, const Ring& outer) {
  const PetscInt innerEdges = inner.count > 1 ? inner.count : 0;
  for (PetscInt i = 0, o = 0; i < innerEdges || o < outer.count;) {
    if (i == innerEdges || (o < outer.count && outer.turns(o + 0.5) < inner.turns(i + 0.5))) {
      mesh.triangles.push_back({inner.point(i), outer.point(o), outer.point(o + 1)});
      ++o;
    } else {
      mesh.triangles.push_back({inner.point(i), outer.point(o), inner.point(i + 1)});
      ++i;
    }
  }
}

/// Grows steeply as a triangle departs from the equilateral.
double distortion(const std::array<Point2, 3>& p) {
  const double longest = std::max(
      {squaredDistance(p[0], p[1]), squaredDistance(p[1], p[2]), squaredDistance(p[2], p[0])});
  double power = longest / signedArea(p[0], p[1], p[2]);
  for (int squaring = 0; squaring < 3; ++squaring) power *= power;
  return power;
}

/// Draws each of the first `movable` points towards the places that would make its triangles
/// equilateral, the worst triangles most. The right angles between aligned rings would otherwise
/// raise the largest eigenvalue of a refined mesh by a third.
void smooth(TriangleMesh& mesh, PetscInt movable) {
  const double height = std::sqrt(3.0) / 2;
  std::vector<Point2> sums(mesh.points.size());
  std::vector<double> weights(mesh.points.size());
  for (const Triangle& t : mesh.triangles) {
    const std::array<Point2, 3> p{mesh.points[t[0]], mesh.points[t[1]], mesh.points[t[2]]};
    const double weight = distortion(p);
    for (int i = 0; i < 3; ++i) {
      const Point2& from = p[(i + 1) % 3];
      const Point2 base = difference(p[(i + 2) % 3], from);
      sums[t[i]][0] += weight * (from[0] + base[0] / 2 - height * base[1]);
      sums[t[i]][1] += weight * (from[1] + base[1] / 2 + height * base[0]);
      weights[t[i]] += weight;
    }
  }
  for (PetscInt i = 0; i < movable; ++i) {
    for (int d = 0; d < 2; ++d) {
      mesh.points[i][d] += kSmoothingStep * (sums[i][d] / weights[i] - mesh.points[i][d]);
    }
  }
}

}  // namespace

TriangleMesh triangulateDisk(double resolution) {
  // Rings lie one height of an equilateral triangle apart. Their points are spaced so that the
  // area of a triangle is right although the number of rings is rounded.
  const double idealRings = resolution * 2 / std::sqrt(3.0);
  const double rings = std::max(1.0, std::round(idealRings));
  const double boundaryPoints = 2 * M_PI * resolution * idealRings / rings;

  TriangleMesh mesh;
  Ring inner = addRing(mesh, 0, 1, 0);
  for (int k = 1; k <= rings; ++k) {
    const double radius = k / rings;
    auto count = static_cast<PetscInt>(std::max(6.0, std::round(boundaryPoints * radius)));
    // A further point on the boundary would have two triangles only, and so a right angle.
    if (k == rings && k >= kRingsToMatchBoundary) count = inner.count;
    const Ring outer = addRing(mesh, radius, count, k % 2 == 0 ? 0 : 0.5);
    stitch(mesh, inner, outer);
    inner = outer;
  }
  for (int sweep = 0; sweep < kSmoothingSweeps; ++sweep) smooth(mesh, inner.first);
  return mesh;
}

}  // namespace a2gd
