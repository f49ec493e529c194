#include "problems/poisson/poisson_problem.hpp"

#include <a2gd/a2gd.h>

#include <cstring>

#include "support/random.hpp"
#include "support/vec_array.hpp"

namespace a2gd {
namespace {

PoissonSystem assembleKind(const Mesh& mesh, PoissonKind kind) {
  const Equation equation = equationOf(kind, mesh.domain);
  return assemblePoisson(mesh, equation.source, equation.boundaryValue);
}

/// Keyed by the node's position, since its index depends on the number of ranks.
double uniformAt(std::uint64_t seed, const Point2& point) {
  std::array<std::uint64_t, 2> bits{};
  std::memcpy(bits.data(), point.data(), sizeof bits);
  return RandomStream(RandomStream(seed, bits[0]).bits(), bits[1]).uniform();
}

}  // namespace

PoissonProblem::PoissonProblem(Mesh mesh, PoissonKind kind, std::uint64_t seed)
    : PoissonProblem(assembleKind(mesh, kind), mesh, kind, seed) {}

PoissonProblem::PoissonProblem(PoissonSystem system, Mesh& mesh, PoissonKind kind,
                               std::uint64_t seed)
    : QuadraticProblem(system.matrix, system.rhs),
      mesh_(std::move(mesh)),
      kind_(kind),
      seed_(seed),
      equation_(equationOf(kind, mesh_.domain)),
      nodeOfUnknown_(std::move(system.nodeOfUnknown)) {
  if (equation_.obstacle) obstacle_ = interpolate(equation_.obstacle);
}

Owned<Vec> PoissonProblem::createStart() const {
  if (kind_ == PoissonKind::kPaper) {
    return interpolate([this](const Point2& point) { return uniformAt(seed_, point); });
  }
  Owned<Vec> start = QuadraticProblem::createStart();
  if (obstacle_) A2GD_CALL(VecPointwiseMax(start, start, obstacle_));
  return start;
}

Owned<Vec> PoissonProblem::interpolate(const PlaneFunction& function) const {
  Owned<Vec> result = duplicate(rhs());
  {
    const WriteArray values(result);
    for (PetscInt i = 0; i < values.size(); ++i) {
      values[i] = function(mesh_.points[nodeOfUnknown_[i]]);
    }
  }
  return result;
}

std::vector<PetscScalar> PoissonProblem::nodalValues(Vec x) const {
  std::vector<PetscScalar> values(mesh_.nodes.size());
  for (PetscInt node = 0; node < mesh_.nodeCount(); ++node) {
    if (mesh_.nodes[node].onBoundary) values[node] = equation_.boundaryValue(mesh_.points[node]);
  }
  const ReadArray unknowns(x);
  for (PetscInt i = 0; i < unknowns.size(); ++i) values[nodeOfUnknown_[i]] = unknowns[i];
  mesh_.copyFromOwners(values);
  return values;
}

void PoissonProblem::configure(Tao tao) {
  QuadraticProblem::configure(tao);
  if (obstacle_) {
    const Owned<Vec> unbounded = duplicate(obstacle_);
    A2GD_CALL(VecSet(unbounded, PETSC_INFINITY));
    A2GD_CALL(TaoSetVariableBounds(tao, obstacle_, unbounded));
  }
  PC pc = nullptr;
  A2GD_CALL(TaoA2GDGetPC(tao, &pc));
  if (kind_ == PoissonKind::kPaper) {
    A2GD_CALL(TaoA2GDSetMemory(tao, 0));
  } else if (pc) {
    A2GD_CALL(PCSetType(pc, multigridType()));
  }
}

}  // namespace a2gd
