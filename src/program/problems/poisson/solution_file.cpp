#include "problems/poisson/solution_file.hpp"

#include "io/vtu_writer.hpp"
#include "support/collective.hpp"

namespace a2gd {

void writeSolution(const std::string& path, const PoissonProblem& problem, Vec x) {
  const Mesh& mesh = problem.mesh();
  std::vector<PetscInt> owned;
  for (PetscInt node = 0; node < mesh.nodeCount(); ++node) {
    if (mesh.nodes[node].owned) owned.push_back(node);
  }
  const auto count = static_cast<PetscInt>(owned.size());
  PetscInt next = 0;
  checkMpi(MPI_Scan(&count, &next, 1, MPIU_INT, MPI_SUM, mesh.comm));
  next -= count;

  VtuPart part;
  std::vector<PetscInt> numbers(mesh.nodes.size());
  for (const PetscInt node : owned) {
    numbers[node] = next++;
    part.points.push_back(mesh.domain.plane.toSpace(mesh.points[node]));
  }
  mesh.copyFromOwners(numbers);
  part.triangles.reserve(mesh.triangles.size());
  for (const Triangle& triangle : mesh.triangles) {
    part.triangles.push_back({numbers[triangle[0]], numbers[triangle[1]], numbers[triangle[2]]});
  }

  const auto addField = [&](const char* name, const auto& valueAt) {
    part.pointFields.push_back({name, {}});
    for (const PetscInt node : owned) part.pointFields.back().values.push_back(valueAt(node));
  };
  const std::vector<PetscScalar> u = problem.nodalValues(x);
  const Equation& equation = problem.equation();
  addField("u", [&](PetscInt node) { return u[node]; });
  if (equation.solution) {
    addField("exact", [&](PetscInt node) { return equation.solution(mesh.points[node]).value; });
  }
  if (equation.obstacle) {
    addField("obstacle", [&](PetscInt node) { return equation.obstacle(mesh.points[node]); });
  }
  writeVtu(mesh.comm, path, part);
}

}  // namespace a2gd
