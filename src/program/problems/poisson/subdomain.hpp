// The stiffness matrix of one rank's triangles, with a row for each of their nodes.
#pragma once

#include "problems/poisson/mesh.hpp"

namespace a2gd {

class Subdomain {
 public:
  /// The diagonal comes first.
  struct Row {
    PetscInt length;
    const PetscInt* nodes;
    const PetscScalar* values;
  };

  explicit Subdomain(const Mesh& mesh);

  Row row(PetscInt node) const {
    return {starts_[node + 1] - starts_[node], &nodes_[starts_[node]], &values_[starts_[node]]};
  }

  /// All nodes in reverse Cuthill-McKee order, which keeps neighbours close in memory.
  std::vector<PetscInt> bandOrder() const;

 private:
  void addToRow(PetscInt node, PetscInt neighbour, PetscScalar value);
  void appendBreadthFirst(PetscInt root, std::vector<char>& seen,
                          std::vector<PetscInt>& order) const;

  std::vector<PetscInt> starts_;
  std::vector<PetscInt> nodes_;
  std::vector<PetscScalar> values_;
};

}  // namespace a2gd
