#include "problems/poisson/assembly.hpp"

#include <algorithm>

#include "problems/poisson/element.hpp"
#include "support/collective.hpp"
#include "support/vec_array.hpp"

namespace a2gd {
namespace {

/// The global index of a boundary node. MatSetValues() skips negative indices.
constexpr PetscInt kNoUnknown = -1;

void finishAssembly(Mat matrix) {
  A2GD_CALL(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  A2GD_CALL(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
}

/// The stiffness matrix of this rank's triangles, with a row for each of their nodes.
Owned<Mat> assembleSubdomain(const Mesh& mesh) {
  std::vector<PetscInt> rowLengths(mesh.nodes.size());
  std::transform(mesh.nodes.begin(), mesh.nodes.end(), rowLengths.begin(),
                 [](const Mesh::Node& node) { return node.degree + 1; });
  Owned<Mat> matrix;
  A2GD_CALL(MatCreate(PETSC_COMM_SELF, matrix.out()));
  A2GD_CALL(MatSetSizes(matrix, mesh.nodeCount(), mesh.nodeCount(), PETSC_DECIDE, PETSC_DECIDE));
  A2GD_CALL(MatSetType(matrix, MATSEQAIJ));
  A2GD_CALL(MatSeqAIJSetPreallocation(matrix, 0, rowLengths.data()));
  for (const Triangle& triangle : mesh.triangles) {
    A2GD_CALL(MatSetValues(matrix, 3, triangle.data(), 3, triangle.data(),
                           Element(mesh, triangle).stiffness().data(), ADD_VALUES));
  }
  finishAssembly(matrix);
  A2GD_CALL(MatSetOption(matrix, MAT_STRUCTURALLY_SYMMETRIC, PETSC_TRUE));
  return matrix;
}

/// Calls visit(length, nodes, values) with one row of the subdomain's matrix.
template <class Visit>
void withRow(Mat subdomain, PetscInt node, Visit&& visit) {
  PetscInt length = 0;
  const PetscInt* nodes = nullptr;
  const PetscScalar* values = nullptr;
  A2GD_CALL(MatGetRow(subdomain, node, &length, &nodes, &values));
  visit(length, nodes, values);
  A2GD_CALL(MatRestoreRow(subdomain, node, &length, &nodes, &values));
}

/// The interior nodes that this rank owns, in an order that keeps neighbours close in memory.
std::vector<PetscInt> orderUnknowns(const Mesh& mesh, Mat subdomain) {
  std::vector<PetscInt> nodeOfUnknown;
  if (mesh.nodes.empty()) return nodeOfUnknown;
  Owned<IS> rows;
  Owned<IS> columns;
  A2GD_CALL(MatGetOrdering(subdomain, MATORDERINGRCM, rows.out(), columns.out()));
  const PetscInt* order = nullptr;
  A2GD_CALL(ISGetIndices(rows, &order));
  nodeOfUnknown.reserve(mesh.nodes.size());
  std::copy_if(order, order + mesh.nodeCount(), std::back_inserter(nodeOfUnknown),
               [&](PetscInt i) { return mesh.nodes[i].owned && !mesh.nodes[i].onBoundary; });
  A2GD_CALL(ISRestoreIndices(rows, &order));
  return nodeOfUnknown;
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
void preallocate(const Mesh& mesh, Mat subdomain, PoissonSystem& system) {
  std::vector<PetscInt> own(mesh.nodes.size());
  std::vector<PetscInt> foreign(mesh.nodes.size());
  for (PetscInt node = 0; node < mesh.nodeCount(); ++node) {
    withRow(subdomain, node, [&](PetscInt length, const PetscInt* nodes, const PetscScalar*) {
      for (PetscInt k = 0; k < length; ++k) {
        const Mesh::Node& neighbour = mesh.nodes[nodes[k]];
        if (neighbour.onBoundary) continue;
        own[node] += neighbour.owned || !mesh.nodes[node].owned;
        foreign[node] += !neighbour.owned || !mesh.nodes[node].owned;
      }
    });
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

void addSubdomain(const Mesh& mesh, Mat subdomain, PoissonSystem& system) {
  const std::vector<PetscInt> indexOfNode = globalIndices(mesh, system);
  std::vector<PetscInt> columns;
  for (PetscInt node = 0; node < mesh.nodeCount(); ++node) {
    withRow(subdomain, node, [&](PetscInt length, const PetscInt* nodes, const PetscScalar* row) {
      columns.resize(length);
      for (PetscInt k = 0; k < length; ++k) columns[k] = indexOfNode[nodes[k]];
      A2GD_CALL(MatSetValues(system.matrix, 1, &indexOfNode[node], length, columns.data(), row,
                             ADD_VALUES));
    });
  }
  finishAssembly(system.matrix);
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
void subtractBoundaryTerms(const Mesh& mesh, Mat subdomain, const PlaneFunction& boundaryValue,
                           std::vector<PetscScalar>& load) {
  for (PetscInt node = 0; node < mesh.nodeCount(); ++node) {
    if (!mesh.nodes[node].onBoundary) continue;
    const double value = boundaryValue(mesh.points[node]);
    withRow(subdomain, node, [&](PetscInt length, const PetscInt* nodes, const PetscScalar* row) {
      for (PetscInt k = 0; k < length; ++k) load[nodes[k]] -= row[k] * value;
    });
  }
}

}  // namespace

PoissonSystem assemblePoisson(const Mesh& mesh, const PlaneFunction& source,
                              const PlaneFunction& boundaryValue) {
  const Owned<Mat> subdomain = assembleSubdomain(mesh);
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
