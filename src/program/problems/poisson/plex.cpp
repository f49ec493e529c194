#include "problems/poisson/plex.hpp"

#include <petscdmplex.h>

#include <cstdlib>

#include "support/exchange.hpp"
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

/// Debian's PETSc with 64-bit indices is linked to a 32-bit Scotch, and crashes in it.
bool scotchHasOtherIndices() {
  void* indexSize = nullptr;
  A2GD_CALL(PetscDLSym(nullptr, "SCOTCH_numSizeof", &indexSize));
  return indexSize && reinterpret_cast<int (*)()>(indexSize)() != sizeof(PetscInt);
}

/// DMPlex numbers the cells first, then the vertices, then the edges.
Owned<DM> createPlex(MPI_Comm comm, const MeshPart& whole) {
  const PetscInt firstVertex = countOf(whole.triangles);
  const PetscInt firstEdge = firstVertex + countOf(whole.points);
  std::vector<PetscInt> coneSizes(firstVertex, 3), cones, orientations;
  coneSizes.resize(firstEdge, 0);
  coneSizes.resize(firstEdge + whole.edges.size(), 2);
  for (std::size_t t = 0; t < whole.triangles.size(); ++t) {
    for (int i = 0; i < 3; ++i) {
      cones.push_back(firstEdge + whole.sides[t][i]);
      orientations.push_back(whole.edges[whole.sides[t][i]][0] == whole.triangles[t][i] ? 0 : -1);
    }
  }
  for (const MeshPart::Edge& edge : whole.edges) {
    for (const PetscInt end : edge) cones.push_back(firstVertex + end);
  }
  orientations.resize(cones.size(), 0);
  const std::array<PetscInt, 3> counts{countOf(whole.points), countOf(whole.edges), firstVertex};

  Owned<DM> dm;
  A2GD_CALL(DMPlexCreate(comm, dm.out()));
  A2GD_CALL(DMSetDimension(dm, 2));
  A2GD_CALL(DMPlexCreateFromDAG(dm, 2, counts.data(), coneSizes.data(), cones.data(),
                                orientations.data(),
                                reinterpret_cast<const PetscScalar*>(whole.points.data())));
  // Distribution carries the label along.
  DMLabel boundary = nullptr;
  A2GD_CALL(DMCreateLabel(dm, kBoundaryLabel));
  A2GD_CALL(DMGetLabel(dm, kBoundaryLabel, &boundary));
  for (const PetscInt node : whole.boundaryNodes)
    A2GD_CALL(DMLabelSetValue(boundary, firstVertex + node, 1));
  for (const PetscInt edge : whole.boundaryEdges)
    A2GD_CALL(DMLabelSetValue(boundary, firstEdge + edge, 1));
  return dm;
}

void distributePlex(Owned<DM>& dm) {
  // With threads, Scotch 7 cuts differently each time, and the rounding of every solve follows it.
  setenv("SCOTCH_PTHREAD_NUMBER", "1", /*overwrite=*/0);
  PetscPartitioner partitioner = nullptr;
  A2GD_CALL(DMPlexGetPartitioner(dm, &partitioner));
  if (hasType(partitioner, PETSCPARTITIONERPTSCOTCH) && scotchHasOtherIndices()) {
    A2GD_CALL(PetscPartitionerSetType(partitioner, PETSCPARTITIONERSIMPLE));
  }
  A2GD_CALL(PetscPartitionerSetFromOptions(partitioner));
  Owned<DM> distributed;
  A2GD_CALL(DMPlexDistribute(dm, 0, nullptr, distributed.out()));
  if (distributed) dm = std::move(distributed);
}

/// Here and below, the points of a stratum are numbered from 0.
std::vector<PetscInt> boundaryIn(DM dm, const Stratum& stratum) {
  Owned<IS> marked;
  A2GD_CALL(DMGetStratumIS(dm, kBoundaryLabel, 1, marked.out()));
  std::vector<PetscInt> found;
  if (!marked) return found;
  PetscInt count = 0;
  const PetscInt* points = nullptr;
  A2GD_CALL(ISGetLocalSize(marked, &count));
  A2GD_CALL(ISGetIndices(marked, &points));
  for (PetscInt i = 0; i < count; ++i) {
    if (stratum.contains(points[i])) found.push_back(points[i] - stratum.begin);
  }
  A2GD_CALL(ISRestoreIndices(marked, &points));
  return found;
}

std::vector<MeshCopy> copiesIn(DM dm, const Stratum& stratum) {
  std::vector<MeshCopy> copies;
  PetscSF pointSf = nullptr;
  PetscInt leaves = 0;
  const PetscInt* local = nullptr;
  const PetscSFNode* remote = nullptr;
  A2GD_CALL(DMGetPointSF(dm, &pointSf));
  A2GD_CALL(PetscSFGetGraph(pointSf, nullptr, &leaves, &local, &remote));
  const std::vector<PetscInt> beginOn =
      joinEverywhere(commOf(dm), std::vector<PetscInt>{stratum.begin});
  for (PetscInt i = 0; i < leaves; ++i) {
    const PetscInt point = local ? local[i] : i;
    if (!stratum.contains(point)) continue;
    copies.push_back(
        {point - stratum.begin, {remote[i].rank, remote[i].index - beginOn[remote[i].rank]}});
  }
  return copies;
}

const PetscInt* coneOf(DM dm, PetscInt point) {
  const PetscInt* cone = nullptr;
  A2GD_CALL(DMPlexGetCone(dm, point, &cone));
  return cone;
}

std::vector<Point2> pointsOf(DM dm, const Stratum& vertices) {
  Vec vec = nullptr;
  A2GD_CALL(DMGetCoordinatesLocal(dm, &vec));
  const ReadArray coordinates(vec);
  std::vector<Point2> points(vertices.size());
  for (PetscInt i = 0; i < vertices.size(); ++i)
    points[i] = {coordinates[2 * i], coordinates[2 * i + 1]};
  return points;
}

MeshPart localPartOf(DM dm) {
  const Stratum vertices(dm, 0), edges(dm, 1), cells(dm, 2);
  MeshPart part;
  part.points = pointsOf(dm, vertices);
  for (PetscInt edge = edges.begin; edge < edges.end; ++edge) {
    const PetscInt* ends = coneOf(dm, edge);
    part.edges.push_back({ends[0] - vertices.begin, ends[1] - vertices.begin});
  }
  for (PetscInt cell = cells.begin; cell < cells.end; ++cell) {
    // The cone lists the edges in turn; an orientation below 0 reverses an edge.
    const PetscInt* cone = coneOf(dm, cell);
    const PetscInt* orientations = nullptr;
    A2GD_CALL(DMPlexGetConeOrientation(dm, cell, &orientations));
    Triangle& sides = part.sides.emplace_back();
    Triangle& corners = part.triangles.emplace_back();
    for (int i = 0; i < 3; ++i) {
      sides[i] = cone[i] - edges.begin;
      corners[i] = part.edges[sides[i]][orientations[i] < 0 ? 1 : 0];
    }
  }
  part.boundaryNodes = boundaryIn(dm, vertices);
  part.boundaryEdges = boundaryIn(dm, edges);
  part.copiedNodes = copiesIn(dm, vertices);
  part.copiedEdges = copiesIn(dm, edges);
  return part;
}

}  // namespace

MeshPart partitionMesh(MPI_Comm comm, MeshPart whole) {
  if (sizeOf(comm) == 1) return whole;
  Owned<DM> dm = createPlex(comm, std::exchange(whole, {}));
  distributePlex(dm);
  return localPartOf(dm);
}

}  // namespace a2gd
