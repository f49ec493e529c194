// Poisson's equation and the obstacle problem, as the minimisation of their energy.
#pragma once

#include <cstdint>
#include <string>

#include "problems/poisson/equation.hpp"
#include "problems/quadratic.hpp"

namespace a2gd {

/// For example: PoissonProblem problem(diskMesh(comm, 160), PoissonKind::kSource);
class PoissonProblem : public QuadraticProblem {
 public:
  /// The seed chooses the start of kPaper. Collective.
  explicit PoissonProblem(Mesh mesh, PoissonKind kind = PoissonKind::kSource,
                          std::uint64_t seed = 1);

  const Mesh& mesh() const { return mesh_; }
  const Equation& equation() const { return equation_; }
  /// The lower bound on the unknowns; null but for kObstacle.
  Vec obstacle() const { return obstacle_; }

  Owned<Vec> createStart() const override;

  /// A new vector of the function's values at the unknowns.
  Owned<Vec> interpolate(const PlaneFunction& function) const;
  /// The values of `x` at each of this rank's nodes, boundary values included. Collective.
  std::vector<PetscScalar> nodalValues(Vec x) const;

 protected:
  void configure(Tao tao) override;

 private:
  PoissonProblem(PoissonSystem system, Mesh& mesh, PoissonKind kind, std::uint64_t seed);

  Mesh mesh_;
  PoissonKind kind_;
  std::uint64_t seed_;
  Equation equation_;
  std::vector<PetscInt> nodeOfUnknown_;
  Owned<Vec> obstacle_;
};

}  // namespace a2gd
