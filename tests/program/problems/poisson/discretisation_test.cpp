// Meshes and matrices, without the solver.
#include <set>

#include "fixtures.hpp"
#include "problems/direct_solve.hpp"
#include "problems/poisson/disk.hpp"
#include "problems/poisson/element.hpp"

namespace a2gd::test {
namespace {

double meshArea(const Mesh& mesh) {
  double area = 0;
  for (const Triangle& triangle : mesh.triangles) area += Element(mesh, triangle).area();
  return allReduce(mesh.comm, area);
}

TEST(Disk, IsQuasiUniformAtEveryResolution) {
  if (sizeOf(PETSC_COMM_WORLD) > 1) GTEST_SKIP() << "one rank generates it";
  for (double resolution = 1; resolution <= 64; resolution += resolution < 12 ? 1 : 3.25) {
    SCOPED_TRACE(resolution);
    const TriangleMesh mesh = triangulateDisk(resolution);
    double least = 1e9;
    double greatest = 0;
    for (const Triangle& t : mesh.triangles) {
      const double area = signedArea(mesh.points[t[0]], mesh.points[t[1]], mesh.points[t[2]]);
      least = std::min(least, area);
      greatest = std::max(greatest, area);
    }
    const double equilateral = std::sqrt(3.0) / 4 / (resolution * resolution);
    EXPECT_GT(least, 0.4 * equilateral);
    EXPECT_LT(greatest, 1.7 * equilateral);
    EXPECT_EQ(domainOf(wholePart(mesh), {}).isDisk, resolution > 1);
  }
}

TEST(Disk, ResemblesAGmshMeshOfTheSameSize) {
  PoissonProblem builtIn(diskMesh(PETSC_COMM_WORLD, 20));
  PoissonProblem gmsh(meshFromFile(sourcePath("meshes/disk20.msh")));
  EXPECT_NEAR(1.0 * globalSize(builtIn.rhs()) / globalSize(gmsh.rhs()), 1, 0.05);
  EXPECT_NEAR(builtIn.curvatureBounds().lipschitz / gmsh.curvatureBounds().lipschitz, 1, 0.15);
  EXPECT_NEAR(builtIn.curvatureBounds().convexity / gmsh.curvatureBounds().convexity, 1, 0.05);
}

TEST(Refinement, FollowsTheCircleOfAnyDisk) {
  TriangleMesh coarse = triangulateDisk(3);
  for (Point2& point : coarse.points) point = {10 + 2 * point[0], 2 * point[1] - 5};
  const Mesh mesh = distributeMesh(PETSC_COMM_WORLD, coarse, 3);
  EXPECT_EQ(mesh.totalTriangles(), 64 * static_cast<std::int64_t>(coarse.triangles.size()));
  EXPECT_NEAR(meshArea(mesh), 4 * M_PI, 5e-3);
  for (PetscInt node = 0; node < mesh.nodeCount(); ++node) {
    const bool onCircle = std::abs(squaredDistance(mesh.points[node], {10, -5}) - 4) < 1e-12;
    EXPECT_EQ(mesh.nodes[node].onBoundary, onCircle);
  }
}

TEST(Refinement, KeepsASquareAlthoughItsCornersLieOnACircle) {
  const Mesh mesh = distributeMesh(PETSC_COMM_WORLD, unitSquare(1), 4);
  EXPECT_EQ(mesh.totalNodes(), 17 * 17);
  EXPECT_NEAR(meshArea(mesh), 1, 1e-14);
}

TEST(Refinement, GivesEachNodeOneOwnerAtTheSamePlace) {
  for (const int times : {0, 1, 3}) {
    const Mesh mesh = distributeMesh(PETSC_COMM_WORLD, unitSquare(9), times);
    const int side = (9 << times) + 1;
    EXPECT_EQ(mesh.totalNodes(), side * side);
    std::vector<PetscScalar> places;
    std::vector<std::set<PetscInt>> neighbours(mesh.nodes.size());
    for (const Point2& point : mesh.points) places.push_back(point[0] + M_PI * point[1]);
    std::vector<PetscScalar> ownersPlaces = places;
    mesh.copyFromOwners(ownersPlaces);
    EXPECT_EQ(ownersPlaces, places);
    for (const Triangle& t : mesh.triangles) {
      for (const PetscInt node : t) neighbours[node].insert(t.begin(), t.end());
    }
    for (PetscInt node = 0; node < mesh.nodeCount(); ++node) {
      EXPECT_EQ(mesh.nodes[node].degree + 1, static_cast<PetscInt>(neighbours[node].size()));
    }
  }
}

TEST(Refinement, RefusesAMeshThatCannotBeIndexed) {
  EXPECT_CONTAINS(errorOf([] { diskMesh(PETSC_COMM_WORLD, 1000000, 20); }), "too large");
}

TEST(Assembly, GivesTheFivePointStencilOnASquare) {
  PoissonProblem problem(distributeMesh(PETSC_COMM_WORLD, unitSquare(12)));
  EXPECT_EQ(globalSize(problem.rhs()), 11 * 11);
  EXPECT_NEAR(problem.curvatureBounds().convexity, 4 - 4 * std::cos(M_PI / 12), 1e-5);
  EXPECT_NEAR(problem.curvatureBounds().lipschitz, 4 + 4 * std::cos(M_PI / 12), 1e-3);
  for (const PetscScalar load : ReadArray(problem.rhs())) EXPECT_NEAR(load, 1.0 / 144, 1e-16);
}

TEST(Assembly, ReproducesALinearFunctionOnAMeshWithHoles) {
  TriangleMesh holed = unitSquare(10);
  for (const int square : {67, 56, 33}) {  // the first two touch at a corner
    holed.triangles.erase(holed.triangles.begin() + 2L * square,
                          holed.triangles.begin() + 2L * square + 2);
  }
  const Mesh mesh = distributeMesh(PETSC_COMM_WORLD, holed);
  const auto linear = [](const Point2& p) { return 1 + 2 * p[0] - 3 * p[1]; };
  const auto zero = [](const Point2&) { return 0.0; };
  const PoissonSystem system = assemblePoisson(mesh, zero, linear);
  EXPECT_EQ(globalSize(system.rhs), 81 - 11);
  const Owned<Vec> solution = solveDirect(system.matrix, system.rhs);
  const ReadArray u(solution);
  for (PetscInt i = 0; i < u.size(); ++i) {
    EXPECT_NEAR(u[i], linear(mesh.points[system.nodeOfUnknown[i]]), 1e-13);
  }
}

TEST(Assembly, IsPreallocatedAndNarrowBanded) {
  const PoissonProblem problem(meshFromFile(sourcePath("meshes/disk40.msh")));
  MatInfo info;
  A2GD_CALL(MatGetInfo(problem.matrix(), MAT_GLOBAL_SUM, &info));
  EXPECT_EQ(info.mallocs, 0);
  EXPECT_LT(info.nz_allocated, 1.1 * info.nz_used);
  Mat block = nullptr;
  PetscInt bandwidth = 0;
  A2GD_CALL(MatGetDiagonalBlock(problem.matrix(), &block));
  A2GD_CALL(MatComputeBandwidth(block, 0, &bandwidth));
  EXPECT_LT(bandwidth, 6 * std::sqrt(localSize(problem.rhs())));
}

TEST(Assembly, NeedsAnInteriorNode) {
  const auto build = [] { PoissonProblem(distributeMesh(PETSC_COMM_WORLD, unitSquare(1))); };
  EXPECT_CONTAINS(errorOf(build), "no unknown");
}

TEST(RandomStart, DependsOnTheSeedAndNotOnTheRanks) {
  const auto energy = [](MPI_Comm comm, std::uint64_t seed) {
    PoissonProblem problem(diskMesh(comm, 6, 2), PoissonKind::kPaper, seed);
    const Owned<Vec> start = problem.createStart();
    EXPECT_NEAR(dot(start, start) / globalSize(start), 1.0 / 3, 0.03);
    return problem.evaluate(start, duplicate(start));
  };
  const double alone = energy(PETSC_COMM_SELF, 7);
  EXPECT_NEAR(energy(PETSC_COMM_WORLD, 7), alone, 1e-12 * alone);
  EXPECT_GT(std::abs(energy(PETSC_COMM_WORLD, 8) - alone), 1e-6 * alone);
}

}  // namespace
}  // namespace a2gd::test
