#include "problems/poisson/refinement.hpp"

#include <cmath>

#include "support/exchange.hpp"

namespace a2gd {
namespace {

// In a part with V nodes and E edges, the midpoint of edge e becomes node V + e, its halves become
// edges 2e and 2e + 1, and the edges inside triangle t become 2E + 3t, and the next two.

void projectOntoCircle(const Domain& disk, Point2& point) {
  const Point2 offset = difference(point, disk.centre);
  const double stretch = disk.radius / std::hypot(offset[0], offset[1]);
  for (int d = 0; d < 2; ++d) point[d] = disk.centre[d] + stretch * offset[d];
}

void addMidpoints(MPI_Comm comm, const Domain& domain, const MeshPart& coarse, MeshPart& fine) {
  const PetscInt first = countOf(coarse.points);
  fine.points.reserve(coarse.points.size() + coarse.edges.size());
  fine.points = coarse.points;
  for (const MeshPart::Edge& edge : coarse.edges) {
    const Point2& a = coarse.points[edge[0]];
    const Point2& b = coarse.points[edge[1]];
    fine.points.push_back({(a[0] + b[0]) / 2, (a[1] + b[1]) / 2});
  }
  fine.boundaryNodes = coarse.boundaryNodes;
  for (const PetscInt edge : coarse.boundaryEdges) {
    fine.boundaryNodes.push_back(first + edge);
    if (domain.isDisk) projectOntoCircle(domain, fine.points[first + edge]);
  }
  const std::vector<PetscInt> firstOn = joinEverywhere(comm, std::vector<PetscInt>{first});
  fine.copiedNodes = coarse.copiedNodes;
  for (const auto& [edge, owner] : coarse.copiedEdges) {
    fine.copiedNodes.push_back({first + edge, {owner.rank, firstOn[owner.rank] + owner.index}});
  }
}

Triangle midpointsOf(const MeshPart& coarse, PetscInt triangle) {
  const PetscInt first = countOf(coarse.points);
  const Triangle& sides = coarse.sides[triangle];
  return {first + sides[0], first + sides[1], first + sides[2]};
}

void splitTriangles(const MeshPart& coarse, MeshPart& fine) {
  fine.triangles.reserve(4 * coarse.triangles.size());
  for (PetscInt t = 0; t < countOf(coarse.triangles); ++t) {
    const Triangle middle = midpointsOf(coarse, t);
    fine.triangles.push_back(middle);
    for (int i = 0; i < 3; ++i) {
      fine.triangles.push_back({coarse.triangles[t][i], middle[i], middle[(i + 2) % 3]});
    }
  }
}

void splitEdges(const MeshPart& coarse, MeshPart& fine) {
  fine.edges.reserve(2 * coarse.edges.size() + 3 * coarse.triangles.size());
  PetscInt midpoint = countOf(coarse.points);
  for (const MeshPart::Edge& edge : coarse.edges) {
    fine.edges.push_back({edge[0], midpoint});
    fine.edges.push_back({midpoint++, edge[1]});
  }
  for (PetscInt half = 0; half < 2; ++half) {
    for (const PetscInt edge : coarse.boundaryEdges) fine.boundaryEdges.push_back(2 * edge + half);
    for (const auto& [edge, owner] : coarse.copiedEdges) {
      fine.copiedEdges.push_back({2 * edge + half, {owner.rank, 2 * owner.index + half}});
    }
  }
  fine.sides.reserve(4 * coarse.triangles.size());
  for (PetscInt t = 0; t < countOf(coarse.triangles); ++t) {
    const Triangle middle = midpointsOf(coarse, t);
    const PetscInt inner = countOf(fine.edges);
    fine.sides.push_back({inner, inner + 1, inner + 2});
    for (int i = 0; i < 3; ++i) {
      const auto halfAtCorner = [&](int side) {
        const PetscInt edge = coarse.sides[t][side];
        return 2 * edge + (coarse.edges[edge][0] == coarse.triangles[t][i] ? 0 : 1);
      };
      const int previous = (i + 2) % 3;
      fine.edges.push_back({middle[i], middle[(i + 1) % 3]});
      fine.sides.push_back({halfAtCorner(i), inner + previous, halfAtCorner(previous)});
    }
  }
}

/// Each edge of the part, or with `halved` of the next finer one, counts for its two ends.
std::vector<Mesh::Node> countEdgesAtNodes(const MeshPart& part, bool halved) {
  constexpr Mesh::Node kLoneNode{0, true, false};
  constexpr Mesh::Node kLoneMidpoint{2, true, false};
  std::vector<Mesh::Node> nodes(part.points.size(), kLoneNode);
  for (const MeshPart::Edge& edge : part.edges) {
    for (const PetscInt end : edge) ++nodes[end].degree;
  }
  if (!halved) return nodes;
  nodes.resize(part.points.size() + part.edges.size(), kLoneMidpoint);
  for (PetscInt t = 0; t < countOf(part.triangles); ++t) {
    for (const PetscInt midpoint : midpointsOf(part, t)) nodes[midpoint].degree += 2;
  }
  return nodes;
}

void linkToOwners(const std::vector<MeshCopy>& copies, Mesh& mesh) {
  std::vector<PetscInt> nodes;
  std::vector<PetscSFNode> owners;
  for (const auto& [node, owner] : copies) {
    nodes.push_back(node);
    owners.push_back(owner);
    mesh.nodes[node].owned = false;
  }
  A2GD_CALL(PetscSFCreate(mesh.comm, mesh.owners.out()));
  A2GD_CALL(PetscSFSetGraph(mesh.owners, mesh.nodeCount(), countOf(nodes), nodes.data(),
                            PETSC_COPY_VALUES, owners.data(), PETSC_COPY_VALUES));
}

}  // namespace

Mesh refineMesh(MPI_Comm comm, const Domain& domain, MeshPart part, int times) {
  Mesh mesh;
  mesh.comm = comm;
  mesh.domain = domain;
  if (times == 0) mesh.nodes = countEdgesAtNodes(part, false);
  for (; times > 0; --times) {
    MeshPart fine;
    addMidpoints(comm, domain, part, fine);
    splitTriangles(part, fine);
    // The finest mesh needs no edges, which would double its memory.
    if (times > 1) splitEdges(part, fine);
    if (times == 1) mesh.nodes = countEdgesAtNodes(part, true);
    part = std::move(fine);
  }
  mesh.points = std::move(part.points);
  mesh.triangles = std::move(part.triangles);
  for (const PetscInt node : part.boundaryNodes) mesh.nodes[node].onBoundary = true;
  linkToOwners(part.copiedNodes, mesh);
  return mesh;
}

}  // namespace a2gd
