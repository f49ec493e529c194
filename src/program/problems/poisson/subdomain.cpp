#include "problems/poisson/subdomain.hpp"

#include <algorithm>

#include "problems/poisson/element.hpp"

namespace a2gd {
namespace {

constexpr PetscInt kFreeSlot = -1;

}  // namespace

Subdomain::Subdomain(const Mesh& mesh) : starts_(mesh.nodes.size() + 1) {
  for (PetscInt i = 0; i < mesh.nodeCount(); ++i)
    starts_[i + 1] = starts_[i] + mesh.nodes[i].degree + 1;
  nodes_.assign(starts_.back(), kFreeSlot);
  values_.resize(starts_.back());
  for (PetscInt i = 0; i < mesh.nodeCount(); ++i) nodes_[starts_[i]] = i;
  for (const Triangle& triangle : mesh.triangles) {
    const std::array<PetscScalar, 9> stiffness = Element(mesh, triangle).stiffness();
    for (int i = 0; i < 3; ++i) {
      values_[starts_[triangle[i]]] += stiffness[3 * i + i];
      for (const int j : {(i + 1) % 3, (i + 2) % 3})
        addToRow(triangle[i], triangle[j], stiffness[3 * i + j]);
    }
  }
}

void Subdomain::addToRow(PetscInt node, PetscInt neighbour, PetscScalar value) {
  PetscInt slot = starts_[node] + 1;
  while (nodes_[slot] != neighbour && nodes_[slot] != kFreeSlot) ++slot;
  nodes_[slot] = neighbour;
  values_[slot] += value;
}

void Subdomain::appendBreadthFirst(PetscInt root, std::vector<char>& seen,
                                   std::vector<PetscInt>& order) const {
  // Fetching rows ahead of their turn hides the wait for memory.
  constexpr std::size_t kAhead = 8;
  std::size_t next = order.size();
  order.push_back(root);
  seen[root] = 1;
  for (; next < order.size(); ++next) {
    if (next + 2 * kAhead < order.size()) {
      __builtin_prefetch(&starts_[order[next + 2 * kAhead]]);
      __builtin_prefetch(row(order[next + kAhead]).nodes);
    }
    const Row neighbours = row(order[next]);
    for (PetscInt k = 1; k < neighbours.length; ++k) {
      const PetscInt node = neighbours.nodes[k];
      if (std::exchange(seen[node], 1) == 0) order.push_back(node);
    }
  }
}

// MatGetOrdering() spends several more sweeps on the choice of a root, for the same bandwidth.
std::vector<PetscInt> Subdomain::bandOrder() const {
  const auto count = static_cast<PetscInt>(starts_.size()) - 1;
  std::vector<PetscInt> order;
  order.reserve(count);
  std::vector<char> scouted(count), placed(count);
  for (PetscInt node = 0; node < count; ++node) {
    if (placed[node]) continue;
    const std::size_t done = order.size();
    appendBreadthFirst(node, scouted, order);
    const PetscInt farthest = order.back();
    order.resize(done);
    appendBreadthFirst(farthest, placed, order);
  }
  std::reverse(order.begin(), order.end());
  return order;
}

}  // namespace a2gd
