// The solver on each kind of Poisson problem.
#include <filesystem>

#include "fixtures.hpp"
#include "problems/poisson/discretisation_error.hpp"
#include "problems/poisson/reference_solution.hpp"

namespace a2gd::test {
namespace {

DiscretisationError errorOn(Mesh mesh, PoissonKind kind) {
  PoissonProblem problem(std::move(mesh), kind);
  const PoissonSolve solve = solvePoisson(problem, 1e-8);
  return measureError(problem.mesh(), problem.nodalValues(solve.x), problem.equation().solution);
}

void expectAgreementWithCholesky(PoissonProblem problem) {
  const PoissonSolve solve = solvePoisson(problem, 1e-10);
  EXPECT_LT(relativeDistance(solve.x, referenceSolution(problem, problem.createStart())), 1e-8);
}

PetscInt medianEvaluations(const std::string& file, int seeds) {
  std::vector<PetscInt> counts;
  for (int seed = 1; seed <= seeds; ++seed) {
    PoissonProblem problem(meshFromFile(sourcePath(file)), PoissonKind::kPaper, seed);
    counts.push_back(solvePoisson(problem, 1e-6).evaluations);
  }
  std::sort(counts.begin(), counts.end());
  return counts[seeds / 2];
}

TEST(Poisson, ConvergesAtSecondOrderInL2AndFirstInH1) {
  const auto disk = [](int level) { return diskMesh(PETSC_COMM_WORLD, 5, level); };
  const auto square = [](int level) {
    return distributeMesh(PETSC_COMM_WORLD, unitSquare(8), level);
  };
  for (const auto& meshAt : {+disk, +square}) {
    const DiscretisationError coarse = errorOn(meshAt(1), PoissonKind::kManufactured);
    const DiscretisationError fine = errorOn(meshAt(2), PoissonKind::kManufactured);
    EXPECT_NEAR(std::log2(coarse.l2 / fine.l2), 2, 0.05);
    EXPECT_NEAR(std::log2(coarse.h1 / fine.h1), 1, 0.05);
  }
}

TEST(Poisson, AUnitSourceGivesAParaboloidOnTheDisk) {
  PoissonProblem problem(meshFromFile(sourcePath("meshes/disk20.msh")));
  const auto paraboloid = [](const Point2& p) { return (1 - squaredDistance(p, {0, 0})) / 4; };
  EXPECT_LT(relativeDistance(solvePoisson(problem, 1e-6).x, problem.interpolate(paraboloid)), 5e-4);
}

TEST(Poisson, AgreesWithCholeskyUnderEachMetric) {
  expectAgreementWithCholesky(PoissonProblem(diskMesh(PETSC_COMM_WORLD, 12)));
  for (const char* type : {"none", "gamg"}) {
    setOptions(concat("-tao_a2gd_pc_type ", type));
    expectAgreementWithCholesky(PoissonProblem(diskMesh(PETSC_COMM_WORLD, 12)));
  }
}

TEST(Poisson, SolvesWhereRanksOwnNoUnknownsOrNoTriangles) {
  TriangleMesh threeTriangles;
  threeTriangles.points = {{0, 0}, {3, 0}, {0, 3}, {1, 1}};
  threeTriangles.triangles = {{0, 1, 3}, {1, 2, 3}, {2, 0, 3}};
  for (const TriangleMesh& mesh : {threeTriangles, unitSquare(2), unitSquare(3)}) {
    for (const PoissonKind kind : {PoissonKind::kSource, PoissonKind::kObstacle}) {
      expectAgreementWithCholesky(PoissonProblem(distributeMesh(PETSC_COMM_WORLD, mesh), kind));
    }
  }
}

TEST(Poisson, SolvesThePublicMeshes) {
  SKIP_WITHOUT_DATA();
  std::vector<std::string> paths;
  for (const auto& entry : std::filesystem::directory_iterator(dataPath("msh"))) {
    paths.push_back(entry.path());
  }
  std::sort(paths.begin(), paths.end());
  EXPECT_FALSE(paths.empty());
  for (const std::string& path : paths) {
    SCOPED_TRACE(path);
    expectAgreementWithCholesky(PoissonProblem(meshFromFile(path)));
  }
}

TEST(Poisson, TheMultigridCycleIsSymmetric) {
  for (const PCType type : {multigridType(), PCGAMG}) {
    setOptions(concat("-tao_a2gd_pc_type ", type));
    PoissonProblem problem(diskMesh(PETSC_COMM_WORLD, 16));
    const PoissonSolve solve = solvePoisson(problem, 1e-2);
    PC pc = nullptr;
    A2GD_CALL(TaoA2GDGetPC(solve.tao, &pc));
    const auto form = [pc](Vec a, Vec b) {
      const Owned<Vec> image = duplicate(b);
      A2GD_CALL(PCApply(pc, b, image));
      return dot(a, image);
    };
    const Owned<Vec> u = problem.interpolate([](const Point2& p) { return std::sin(99 * p[0]); });
    const Owned<Vec> v = problem.interpolate([](const Point2& p) { return std::exp(p[1]); });
    EXPECT_NEAR(form(u, v), form(v, u), 1e-12 * std::sqrt(form(u, u) * form(v, v))) << type;
  }
}

TEST(Obstacle, MeetsTheOptimalityConditions) {
  PoissonProblem problem(diskMesh(PETSC_COMM_WORLD, 12), PoissonKind::kObstacle);
  const PoissonSolve solve = solvePoisson(problem, 1e-10);
  const Owned<Vec> product = duplicate(solve.x);
  A2GD_CALL(MatMult(problem.matrix(), solve.x, product));
  const ReadArray u(solve.x);
  const ReadArray au(product);
  const ReadArray b(problem.rhs());
  const ReadArray obstacle(problem.obstacle());
  PetscInt touching = 0;
  for (PetscInt i = 0; i < u.size(); ++i) {
    EXPECT_GE(u[i], obstacle[i]);
    EXPECT_NEAR(std::min(u[i] - obstacle[i], au[i] - b[i]), 0, 1e-9);
    touching += u[i] - obstacle[i] < 1e-9;
  }
  // The contact set is the disk of radius 1/2.
  EXPECT_NEAR(1.0 * allReduce(PETSC_COMM_WORLD, touching) / globalSize(solve.x), 0.28, 0.05);
}

TEST(Obstacle, ApproachesTheClosedForm) {
  const DiscretisationError coarse = errorOn(diskMesh(PETSC_COMM_WORLD, 6), PoissonKind::kObstacle);
  const DiscretisationError fine = errorOn(diskMesh(PETSC_COMM_WORLD, 24), PoissonKind::kObstacle);
  EXPECT_GT(coarse.l2 / fine.l2, 10);
  EXPECT_GT(coarse.h1 / fine.h1, 3.5);
}

TEST(PaperSetUp, TakesAboutThePapersEvaluations) {
  if (sizeOf(PETSC_COMM_WORLD) > 2) GTEST_SKIP() << "slow where ranks share cores";
  setOptions("-tao_a2gd_variant paper");
  EXPECT_LE(medianEvaluations("meshes/disk20.msh", 21), 1.25 * 162);
  EXPECT_LE(medianEvaluations("meshes/disk40.msh", 7), 1.25 * 293);
}

TEST(PaperSetUp, MultigridMakesTheCountIndependentOfTheMesh) {
  if (!PetscDefined(HAVE_HYPRE) || sizeOf(PETSC_COMM_WORLD) > 2) {
    GTEST_SKIP() << "needs hypre, and is slow where ranks share cores";
  }
  setOptions("-tao_a2gd_pc_type hypre");
  const auto evaluations = [](PetscInt resolution) {
    PoissonProblem problem(diskMesh(PETSC_COMM_WORLD, resolution), PoissonKind::kPaper);
    return solvePoisson(problem, 1e-6).evaluations;
  };
  const PetscInt fine = evaluations(160);
  EXPECT_LE(fine, 60);
  EXPECT_LE(fine, 1.5 * evaluations(20));
}

}  // namespace
}  // namespace a2gd::test
