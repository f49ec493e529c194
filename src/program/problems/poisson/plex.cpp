#include "problems/poisson/plex.hpp"

#include <petscdmplex.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "support/collective.hpp"
#include "support/vec_array.hpp"

namespace a2gd {
namespace {

constexpr const char* kBoundaryLabel = "boundary";

/// The DMPlex points of one dimension.
struct Stratum {
  Stratum(DM dm, PetscInt depth) { A2GD_CALL(DMPlexGetDepthStratum(dm, depth, &begin, &end)); }
  bool contains(PetscInt point) const { return begin <= point && point < end; }
  PetscInt size() const { return end - begin; }

  PetscInt begin = 0;
  PetscInt end = 0;
};

/// Orders triangles by recursive coordinate bisection. Any run of them is then a compact patch,
/// which suits the cache, and the `simple` partitioner of a PETSc that has no other.
void sortSpatially(const std::vector<Point2>& points, Triangle* begin, Triangle* end) {
  if (end - begin < 8) return;
  const auto along = [&points](int axis) {
    return [&points, axis](const Triangle& a, const Triangle& b) {
      return points[a[0]][axis] < points[b[0]][axis];
    };
  };
  const auto extent = [&](int axis) {
    const auto [low, high] = std::minmax_element(begin, end, along(axis));
    return points[(*high)[0]][axis] - points[(*low)[0]][axis];
  };
  Triangle* middle = begin + (end - begin) / 2;
  std::nth_element(begin, middle, end, along(extent(0) < extent(1) ? 1 : 0));
  sortSpatially(points, begin, middle);
  sortSpatially(points, middle, end);
}

/// Debian's PETSc with 64-bit indices is linked to a 32-bit Scotch, and crashes in it.
bool scotchHasOtherIndices() {
  void* indexSize = nullptr;
  A2GD_CALL(PetscDLSym(nullptr, "SCOTCH_numSizeof", &indexSize));
  return indexSize && reinterpret_cast<int (*)()>(indexSize)() != sizeof(PetscInt);
}

/// The points that become nodes: the vertices, and then any edges, which stand for their midpoints.
struct NodeNumbering {
  NodeNumbering(DM dm, bool withMidpoints) : vertices(dm, 0), edges(dm, 1) {
    if (!withMidpoints) edges.end = edges.begin;
  }
  bool contains(PetscInt point) const { return vertices.contains(point) || edges.contains(point); }
  PetscInt size() const { return vertices.size() + edges.size(); }
  PetscInt nodeOf(PetscInt point) const {
    return edges.contains(point) ? vertices.size() + point - edges.begin : point - vertices.begin;
  }

  Stratum vertices;
  Stratum edges;
};

std::vector<PetscInt> boundaryNodes(DM dm, const NodeNumbering& numbering) {
  Owned<IS> marked;
  A2GD_CALL(DMGetStratumIS(dm, kBoundaryLabel, 1, marked.out()));
  std::vector<PetscInt> nodes;
  if (!marked) return nodes;
  PetscInt count = 0;
  const PetscInt* points = nullptr;
  A2GD_CALL(ISGetLocalSize(marked, &count));
  A2GD_CALL(ISGetIndices(marked, &points));
  for (PetscInt i = 0; i < count; ++i) {
    if (numbering.contains(points[i])) nodes.push_back(numbering.nodeOf(points[i]));
  }
  A2GD_CALL(ISRestoreIndices(marked, &points));
  return nodes;
}

/// x and y of each vertex in turn.
Vec coordinatesOf(DM dm) {
  Vec coordinates = nullptr;
  A2GD_CALL(DMGetCoordinatesLocal(dm, &coordinates));
  return coordinates;
}

void projectOntoCircle(const Domain& disk, double* point) {
  const Point2 offset = difference({point[0], point[1]}, disk.centre);
  const double stretch = disk.radius / std::hypot(offset[0], offset[1]);
  for (int d = 0; d < 2; ++d) point[d] = disk.centre[d] + stretch * offset[d];
}

const PetscInt* coneOf(DM dm, PetscInt point) {
  const PetscInt* cone = nullptr;
  A2GD_CALL(DMPlexGetCone(dm, point, &cone));
  return cone;
}

PetscInt supportSize(DM dm, PetscInt point) {
  PetscInt size = 0;
  A2GD_CALL(DMPlexGetSupportSize(dm, point, &size));
  return size;
}

void addNodes(DM dm, const NodeNumbering& numbering, Mesh& mesh) {
  mesh.points.reserve(numbering.size());
  mesh.nodes.reserve(numbering.size());
  const ReadArray coordinates(coordinatesOf(dm));
  for (PetscInt node = 0; node < numbering.vertices.size(); ++node) {
    mesh.points.push_back({coordinates[2 * node], coordinates[2 * node + 1]});
    mesh.nodes.push_back({supportSize(dm, numbering.vertices.begin + node), true, false});
  }
  for (PetscInt edge = numbering.edges.begin; edge < numbering.edges.end; ++edge) {
    const PetscInt* ends = coneOf(dm, edge);
    const Point2 a = mesh.points[numbering.nodeOf(ends[0])];
    const Point2 b = mesh.points[numbering.nodeOf(ends[1])];
    mesh.points.push_back({(a[0] + b[0]) / 2, (a[1] + b[1]) / 2});
    mesh.nodes.push_back({2 + 2 * supportSize(dm, edge), true, false});
  }
  for (const PetscInt node : boundaryNodes(dm, numbering)) {
    mesh.nodes[node].onBoundary = true;
    if (mesh.domain.isDisk && node >= numbering.vertices.size()) {
      projectOntoCircle(mesh.domain, mesh.points[node].data());
    }
  }
}

void addTriangles(DM dm, const NodeNumbering& numbering, Mesh& mesh) {
  const Stratum cells(dm, 2);
  const bool split = numbering.edges.size() > 0;
  mesh.triangles.reserve(static_cast<std::size_t>(cells.size()) * (split ? 4 : 1));
  for (PetscInt cell = cells.begin; cell < cells.end; ++cell) {
    // The cone lists the edges in turn; an orientation below 0 reverses an edge.
    const PetscInt* edges = coneOf(dm, cell);
    const PetscInt* orientations = nullptr;
    A2GD_CALL(DMPlexGetConeOrientation(dm, cell, &orientations));
    Triangle corners{};
    for (int i = 0; i < 3; ++i) {
      corners[i] = numbering.nodeOf(coneOf(dm, edges[i])[orientations[i] < 0 ? 1 : 0]);
    }
    if (!split) {
      mesh.triangles.push_back(corners);
      continue;
    }
    const Triangle middle{numbering.nodeOf(edges[0]), numbering.nodeOf(edges[1]),
                          numbering.nodeOf(edges[2])};
    mesh.triangles.push_back(middle);
    for (int i = 0; i < 3; ++i) {
      mesh.triangles.push_back({corners[i], middle[i], middle[(i + 2) % 3]});
    }
  }
}

/// Restricts the point SF to the nodes.
void findOwners(DM dm, const NodeNumbering& numbering, Mesh& mesh) {
  std::vector<PetscInt> copies;
  std::vector<PetscSFNode> owners;
  if (sizeOf(mesh.comm) > 1) {
    PetscSF pointSf = nullptr;
    PetscInt roots = 0;
    PetscInt leaves = 0;
    const PetscInt* local = nullptr;
    const PetscSFNode* remote = nullptr;
    A2GD_CALL(DMGetPointSF(dm, &pointSf));
    A2GD_CALL(PetscSFGetGraph(pointSf, &roots, &leaves, &local, &remote));
    std::vector<NodeNumbering> numberingOn(sizeOf(mesh.comm), numbering);
    checkMpi(MPI_Allgather(&numbering, sizeof numbering, MPI_BYTE, numberingOn.data(),
                           sizeof numbering, MPI_BYTE, mesh.comm));
    for (PetscInt i = 0; i < leaves; ++i) {
      const PetscInt point = local ? local[i] : i;
      if (!numbering.contains(point)) continue;
      copies.push_back(numbering.nodeOf(point));
      owners.push_back({remote[i].rank, numberingOn[remote[i].rank].nodeOf(remote[i].index)});
      mesh.nodes[copies.back()].owned = false;
    }
  }
  A2GD_CALL(PetscSFCreate(mesh.comm, mesh.owners.out()));
  A2GD_CALL(PetscSFSetGraph(mesh.owners, numbering.size(), static_cast<PetscInt>(copies.size()),
                            copies.data(), PETSC_COPY_VALUES, owners.data(), PETSC_COPY_VALUES));
}

}  // namespace

Plex::Plex(MPI_Comm comm, TriangleMesh mesh, const Domain& domain) : domain_(domain) {
  sortSpatially(mesh.points, mesh.triangles.data(), mesh.triangles.data() + mesh.triangles.size());
  A2GD_CALL(DMPlexCreateFromCellListPetsc(comm, 2, static_cast<PetscInt>(mesh.triangles.size()),
                                          static_cast<PetscInt>(mesh.points.size()), 3, PETSC_TRUE,
                                          reinterpret_cast<const PetscInt*>(mesh.triangles.data()),
                                          2, reinterpret_cast<const PetscReal*>(mesh.points.data()),
                                          dm_.out()));
  // Distribution and refinement both carry the label along.
  DMLabel boundary = nullptr;
  A2GD_CALL(DMCreateLabel(dm_, kBoundaryLabel));
  A2GD_CALL(DMGetLabel(dm_, kBoundaryLabel, &boundary));
  A2GD_CALL(DMPlexMarkBoundaryFaces(dm_, 1, boundary));
  A2GD_CALL(DMPlexLabelComplete(dm_, boundary));
}

void Plex::distribute() {
  // With threads, Scotch 7 cuts differently each time, and the rounding of every solve follows it.
  setenv("SCOTCH_PTHREAD_NUMBER", "1", /*overwrite=*/0);
  PetscPartitioner partitioner = nullptr;
  A2GD_CALL(DMPlexGetPartitioner(dm_, &partitioner));
  if (hasType(partitioner, PETSCPARTITIONERPTSCOTCH) && scotchHasOtherIndices()) {
    A2GD_CALL(PetscPartitionerSetType(partitioner, PETSCPARTITIONERSIMPLE));
  }
  A2GD_CALL(PetscPartitionerSetFromOptions(partitioner));
  Owned<DM> distributed;
  A2GD_CALL(DMPlexDistribute(dm_, 0, nullptr, distributed.out()));
  if (distributed) dm_ = std::move(distributed);
}

void Plex::refine() {
  Owned<DM> refined;
  A2GD_CALL(DMPlexSetRefinementUniform(dm_, PETSC_TRUE));
  A2GD_CALL(DMRefine(dm_, commOf(dm_.get()), refined.out()));
  dm_ = std::move(refined);
  if (!domain_.isDisk) return;
  const WriteArray coordinates(coordinatesOf(dm_));
  for (const PetscInt node : boundaryNodes(dm_, NodeNumbering(dm_, false))) {
    projectOntoCircle(domain_, &coordinates[2 * node]);
  }
}

Mesh Plex::localPart(MPI_Comm comm, bool refined) const {
  const NodeNumbering numbering(dm_, refined);
  Mesh mesh;
  mesh.comm = comm;
  mesh.domain = domain_;
  addNodes(dm_, numbering, mesh);
  addTriangles(dm_, numbering, mesh);
  findOwners(dm_, numbering, mesh);
  return mesh;
}

}  // namespace a2gd
