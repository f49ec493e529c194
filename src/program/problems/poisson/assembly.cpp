#include "problems/poisson/assembly.hpp"

#include <algorithm>

#include "problems/poisson/element.hpp"
#include "problems/poisson/subdomain.hpp"
#include "support/collective.hpp"
#include "support/vec_array.hpp"

namespace a2gd {
namespace {

/// The global index of a boundary node. MatSetValues() skips such a row.
constexpr PetscInt kNoUnknown = -1;

/// The interior nodes that this rank owns.
std::vector<PetscInt> orderUnknowns(const Mesh& mesh, const Subdomain& subdomain) {
  std::vector<PetscInt> nodes = subdomain.bandOrder();
  const auto isNoUnknown = [&](PetscInt i) {
    return !mesh.nodes[i].owned || mesh.nodes[i].onBoundary;
  };
  nodes.erase(std::remove_if(nodes.begin(), nodes.end(), isNoUnknown), nodes.end());
  return nodes;
}

std::vector<PetscInt> globalIndices(const Mesh& mesh, const PoissonSystem& system) {
  std::vector<PetscInt> indexOfNode(mesh.nodes.size(), kNoUnknown);
  PetscInt next = firstIndex(system.rhs);
  for (const PetscInt node : system.nodeOfUnknown) indexOfNode[node] = next++;
  mesh.copyFromOwners(indexOfNode);
  return indexOfNode;
}

/// Exact but for the rows of shared nodes, where every rank counts a shared edge, and a rank that
/// does not own the row counts each entry for both blocks.
void preallocate(const Mesh& mesh, const Subdomain& subdomain, PoissonSystem& system) {
  std::vector<PetscInt> own(mesh.nodes.size());
  std::vector<PetscInt> foreign(mesh.nodes.size());
  for (PetscInt node = 0; node < mesh.nodeCount(); ++node) {
    const Subdomain::Row row = subdomain.row(node);
    for (PetscInt k = 0; k < row.length; ++k) {
      const Mesh::Node& neighbour = mesh.nodes[row.nodes[k]];
      if (neighbour.onBoundary) continue;
      own[node] += neighbour.owned || !mesh.nodes[node].owned;
      foreign[node] += !neighbour.owned || !mesh.nodes[node].owned;
    }
  }
  const PetscInt rows = localSize(system.rhs);
  const PetscInt size = globalSize(system.rhs);
  const auto byUnknown = [&](std::vector<PetscInt>& counts, PetscInt most) {
    mesh.addToOwners(counts);
    std::vector<PetscInt> lengths(rows);
    for (PetscInt i = 0; i < rows; ++i)
      lengths[i] = std::min(counts[system.nodeOfUnknown[i]], most);
    counts = std::move(lengths);
  };
  byUnknown(own, rows);
  byUnknown(foreign, size - rows);

  A2GD_CALL(MatCreate(mesh.comm, system.matrix.out()));
  A2GD_CALL(MatSetSizes(system.matrix, rows, rows, size, size));
  A2GD_CALL(MatSetType(system.matrix, MATAIJ));
  A2GD_CALL(MatSeqAIJSetPreallocation(system.matrix, 0, own.data()));
  A2GD_CALL(MatMPIAIJSetPreallocation(system.matrix, 0, own.data(), 0, foreign.data()));
}

void addSubdomain(const Mesh& mesh, const Subdomain& subdomain, PoissonSystem& system) {
  const std::vector<PetscInt> indexOfNode = globalIndices(mesh, system);
  std::vector<PetscInt> columns;
  std::vector<PetscScalar> values;
  for (PetscInt node = 0; node < mesh.nodeCount(); ++node) {
    const Subdomain::Row row = subdomain.row(node);
    columns.resize(row.length);
    values.resize(row.length);
    // Sorted columns spare PETSc its slow insertions.
    PetscInt length = 0;
    for (PetscInt k = 0; k < row.length; ++k) {
      const PetscInt column = indexOfNode[row.nodes[k]];
      if (column == kNoUnknown) continue;
      PetscInt slot = length++;
      for (; slot > 0 && columns[slot - 1] > column; --slot) {
        columns[slot] = columns[slot - 1];
        values[slot] = values[slot - 1];
      }
      columns[slot] = column;
      values[slot] = row.values[k];
    }
    A2GD_CALL(MatSetValues(system.matrix, 1, &indexOfNode[node], length, columns.data(),
                           values.data(), ADD_VALUES));
  }
  A2GD_CALL(MatAssemblyBegin(system.matrix, MAT_FINAL_ASSEMBLY));
  A2GD_CALL(MatAssemblyEnd(system.matrix, MAT_FINAL_ASSEMBLY));
  A2GD_CALL(MatSetOption(system.matrix, MAT_SPD, PETSC_TRUE));
}

/// The integral of f phi_i over this rank's triangles, for each node i.
std::vector<PetscScalar> integrateSource(const Mesh& mesh, const PlaneFunction& source) {
  std::vector<PetscScalar> load(mesh.nodes.size());
  for (const Triangle& triangle : mesh.triangles) {
    const Element element(mesh, triangle);
    for (int rotation = 0; rotation < 3; ++rotation) {
      const Barycentric phi = kDegreeTwoRule.point(rotation);
      const double share = kDegreeTwoRule.weight * element.area() * source(element.pointAt(phi));
      for (int i = 0; i < 3; ++i) load[triangle[i]] += share * phi[i];
    }
  }
  return load;
}

/// Moves the known values to the right-hand side.
void subtractBoundaryTerms(const Mesh& mesh, const Subdomain& subdomain,
                           const PlaneFunction& boundaryValue, std::vector<PetscScalar>& load) {
  for (PetscInt node = 0; node < mesh.nodeCount(); ++node) {
    if (!mesh.nodes[node].onBoundary) continue;
    const double value = boundaryValue(mesh.points[node]);
    const Subdomain::Row row = subdomain.row(node);
    for (PetscInt k = 0; k < row.length; ++k) load[row.nodes[k]] -= row.values[k] * value;
  }
}

}  // namespace

PoissonSystem assemblePoisson(const Mesh& mesh, const PlaneFunction& source,
                              const PlaneFunction& boundaryValue) {
  const Subdomain subdomain(mesh);
  PoissonSystem system;
  system.nodeOfUnknown = orderUnknowns(mesh, subdomain);
  const auto rows = static_cast<PetscInt>(system.nodeOfUnknown.size());
  if (allReduce(mesh.comm, rows) == 0) {
    throw Error(
        "every node of the mesh is on its boundary, which leaves no unknown; try -refine 2");
  }
  A2GD_CALL(VecCreate(mesh.comm, system.rhs.out()));
  A2GD_CALL(VecSetSizes(system.rhs, rows, PETSC_DECIDE));
  A2GD_CALL(VecSetType(system.rhs, VECSTANDARD));

  preallocate(mesh, subdomain, system);
  addSubdomain(mesh, subdomain, system);

  std::vector<PetscScalar> load = integrateSource(mesh, source);
  subtractBoundaryTerms(mesh, subdomain, boundaryValue, load);
  mesh.addToOwners(load);
  {
    const WriteArray rhs(system.rhs);
    for (PetscInt i = 0; i < rows; ++i) rhs[i] = load[system.nodeOfUnknown[i]];
  }
  return system;
}

}  // namespace a2gd
