// The linear element on one triangle.
#pragma once

#include "problems/poisson/mesh.hpp"

namespace a2gd {

/// Barycentric coordinates, which are also the values of the three basis functions.
using Barycentric = std::array<double, 3>;

class Element {
 public:
  Element(const Mesh& mesh, const Triangle& triangle)
      : corners_{mesh.points[triangle[0]], mesh.points[triangle[1]], mesh.points[triangle[2]]},
        signedArea_(signedArea(corners_[0], corners_[1], corners_[2])) {}

  double area() const { return std::abs(signedArea_); }

  /// Of the basis function that is 1 at this corner.
  Point2 gradient(int corner) const {
    const Point2 opposite = difference(corners_[(corner + 2) % 3], corners_[(corner + 1) % 3]);
    const double scale = 1 / (2 * signedArea_);
    return {-opposite[1] * scale, opposite[0] * scale};
  }

  /// The integral of grad(phi_i) . grad(phi_j), row by row.
  std::array<PetscScalar, 9> stiffness() const {
    const std::array<Point2, 3> g{gradient(0), gradient(1), gradient(2)};
    std::array<PetscScalar, 9> entries{};
    for (int i = 0; i < 3; ++i) {
      for (int j = 0; j < 3; ++j) {
        entries[3 * i + j] = area() * (g[i][0] * g[j][0] + g[i][1] * g[j][1]);
      }
    }
    return entries;
  }

  Point2 pointAt(const Barycentric& phi) const {
    Point2 point{0, 0};
    for (int i = 0; i < 3; ++i) {
      for (int d = 0; d < 2; ++d) point[d] += phi[i] * corners_[i][d];
    }
    return point;
  }

 private:
  std::array<Point2, 3> corners_;
  double signedArea_;
};

/// Three quadrature points, (1 - 2a, a, a) and its rotations, each with this share of the area.
struct QuadratureOrbit {
  double a;
  double weight;

  Barycentric point(int rotation) const {
    Barycentric phi{a, a, a};
    phi[rotation] = 1 - 2 * a;
    return phi;
  }
};

constexpr QuadratureOrbit kDegreeTwoRule{1.0 / 6, 1.0 / 3};
constexpr std::array<QuadratureOrbit, 2> kDegreeFourRule{
    {{0.445948490915965, 0.223381589678011}, {0.091576213509771, 0.109951743655322}}};

}  // namespace a2gd
