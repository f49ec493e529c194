#include "problems/poisson/discretisation_error.hpp"

#include <cmath>

#include "problems/poisson/element.hpp"
#include "support/collective.hpp"

namespace a2gd {

DiscretisationError measureError(const Mesh& mesh, const std::vector<PetscScalar>& values,
                                 const ExactSolution& solution) {
  std::array<double, 2> squares{0, 0};
  for (const Triangle& triangle : mesh.triangles) {
    const Element element(mesh, triangle);
    Point2 gradient{0, 0};
    for (int i = 0; i < 3; ++i) {
      for (int d = 0; d < 2; ++d) gradient[d] += values[triangle[i]] * element.gradient(i)[d];
    }
    for (const QuadratureOrbit& orbit : kDegreeFourRule) {
      for (int rotation = 0; rotation < 3; ++rotation) {
        const Barycentric phi = orbit.point(rotation);
        const ValueAndGradient exact = solution(element.pointAt(phi));
        double error = exact.value;
        for (int i = 0; i < 3; ++i) error -= phi[i] * values[triangle[i]];
        squares[0] += orbit.weight * element.area() * error * error;
        squares[1] += orbit.weight * element.area() * squaredDistance(gradient, exact.gradient);
      }
    }
  }
  allReduceInPlace(mesh.comm, squares.data(), 2);
  return {std::sqrt(squares[0]), std::sqrt(squares[1])};
}

}  // namespace a2gd
