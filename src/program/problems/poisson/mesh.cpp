#include "problems/poisson/mesh.hpp"

#include <algorithm>

#include "problems/poisson/disk.hpp"
#include "problems/poisson/plex.hpp"
#include "problems/poisson/refinement.hpp"
#include "support/memory_limit.hpp"

namespace a2gd {
namespace {

/// A finer disk comes from refinement, so that rank 0 generates at most 30 000 triangles.
constexpr double kFinestGeneratedDisk = 64;

/// With fewer triangles a rank than this, a partition cannot be balanced well.
constexpr std::int64_t kTrianglesToPartition = 32;

/// Entries of the matrix for each triangle, with room to spare.
constexpr double kIndicesPerTriangle = 8;

/// The mesh, the matrix and what assembles it.
constexpr double kBytesPerTriangle = 110;

template <class T>
void broadcastOver(PetscSF owners, MPI_Datatype type, std::vector<T>& values) {
  const std::vector<T> source = values;
  A2GD_CALL(PetscSFBcastBegin(owners, type, source.data(), values.data(), MPI_REPLACE));
  A2GD_CALL(PetscSFBcastEnd(owners, type, source.data(), values.data(), MPI_REPLACE));
}

template <class T>
void sumOver(PetscSF owners, MPI_Datatype type, std::vector<T>& values) {
  const std::vector<T> source = values;
  A2GD_CALL(PetscSFReduceBegin(owners, type, source.data(), values.data(), MPI_SUM));
  A2GD_CALL(PetscSFReduceEnd(owners, type, source.data(), values.data(), MPI_SUM));
}

void requireRoomForMesh(MPI_Comm comm, std::int64_t coarseTriangles, int refinements) {
  const double triangles = static_cast<double>(coarseTriangles) * std::pow(4.0, refinements);
  const auto most = static_cast<double>(PETSC_MAX_INT);
  const std::string mesh = concat("a mesh of ", std::setprecision(3), triangles, " triangles");
  if (triangles >= most || kIndicesPerTriangle * triangles / sizeOf(comm) >= most) {
    throw Error(concat(mesh, " is too large for this number of ranks with PETSc's ",
                       8 * sizeof(PetscInt), "-bit indices"));
  }
  requireMemory(comm, kBytesPerTriangle * triangles / sizeOf(comm), mesh,
                "lower -resolution or -refine, or use more nodes");
}

}  // namespace

std::int64_t Mesh::totalNodes() const {
  const auto isOwned = [](const Node& node) { return node.owned; };
  return allReduce<std::int64_t>(comm, std::count_if(nodes.begin(), nodes.end(), isOwned));
}

std::int64_t Mesh::totalTriangles() const {
  return allReduce(comm, static_cast<std::int64_t>(triangles.size()));
}

void Mesh::copyFromOwners(std::vector<PetscInt>& values) const {
  broadcastOver(owners, MPIU_INT, values);
}

void Mesh::copyFromOwners(std::vector<PetscScalar>& values) const {
  broadcastOver(owners, MPIU_SCALAR, values);
}

void Mesh::addToOwners(std::vector<PetscInt>& values) const { sumOver(owners, MPIU_INT, values); }

void Mesh::addToOwners(std::vector<PetscScalar>& values) const {
  sumOver(owners, MPIU_SCALAR, values);
}

Mesh distributeMesh(MPI_Comm comm, TriangleMesh coarse, int refinements) {
  const bool root = rankOf(comm) == 0;
  std::int64_t triangles = allReduce<std::int64_t>(comm, root ? countOf(coarse.triangles) : 0);
  requireRoomForMesh(comm, triangles, refinements);
  Domain domain;
  MeshPart whole;
  if (root) {
    const Plane plane = coarse.plane;
    whole = wholePart(std::move(coarse));
    domain = domainOf(whole, plane);
  }
  checkMpi(MPI_Bcast(&domain, sizeof domain, MPI_BYTE, 0, comm));

  int early = 0;
  for (; early < refinements && triangles < kTrianglesToPartition * sizeOf(comm); ++early) {
    triangles *= 4;
  }
  if (early > 0 && root) {
    Mesh finer = refineMesh(PETSC_COMM_SELF, domain, std::move(whole), early);
    whole = wholePart({std::move(finer.points), std::move(finer.triangles), domain.plane});
  }
  return refineMesh(comm, domain, partitionMesh(comm, std::move(whole)), refinements - early);
}

Mesh diskMesh(MPI_Comm comm, PetscInt resolution, int refinements) {
  auto coarseResolution = static_cast<double>(resolution);
  for (; coarseResolution > kFinestGeneratedDisk; coarseResolution /= 2) ++refinements;
  TriangleMesh coarse;
  if (rankOf(comm) == 0) coarse = triangulateDisk(coarseResolution);
  return distributeMesh(comm, std::move(coarse), refinements);
}

}  // namespace a2gd
