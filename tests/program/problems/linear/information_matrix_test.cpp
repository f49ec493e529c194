#include "problems/mle/information_matrix.hpp"

#include "fixtures.hpp"
#include "io/matrix_file.hpp"
#include "problems/mle/covariance.hpp"

namespace a2gd::test {
namespace {

Owned<Vec> perturbed(Vec x, PetscReal size, std::uint64_t seed) {
  Owned<Vec> result = copyOf(x);
  RandomStream random(seed, 0);
  for (PetscScalar& entry : WriteArray(result)) entry += size * random.normal();
  return result;
}

SymmetricMatrix covarianceOfRows(const std::string& sizeAndColumns, bool center) {
  const ScratchDirectory scratch;
  const std::string path =
      writeShared(scratch, "y.mtx", "%%MatrixMarket matrix array real general\n" + sizeAndColumns);
  return sampleCovariance(readMatrix(PETSC_COMM_WORLD, path).matrix, center);
}

class InformationMatrixTest : public testing::Test {
 protected:
  InformationMatrix problem{
      PETSC_COMM_WORLD, generateCovariance(PETSC_COMM_WORLD, {8, 5, 2, 1}), {0.5, 4}};
  Owned<Vec> start = problem.createStart();
  Owned<Vec> gradient = duplicate(start);
};

TEST_F(InformationMatrixTest, TheGradientMatchesDifferences) {
  const Owned<Vec> x = perturbed(start, 0.03, 1);
  problem.evaluate(x, gradient);
  const Owned<Vec> ahead = perturbed(x, 1e-6, 2), behind = perturbed(x, -1e-6, 2);
  const PetscReal predicted = dot(gradient, ahead) - dot(gradient, behind);
  const PetscReal change = problem.evaluate(ahead, gradient) - problem.evaluate(behind, gradient);
  EXPECT_NEAR(change / predicted, 1, 1e-7);
}

TEST_F(InformationMatrixTest, TheSharedDecompositionGivesWhatCholeskyGives) {
  const Owned<Vec> x = duplicate(start), other = duplicate(start);
  problem.project(perturbed(start, 3, 3), x);
  const PetscReal shared = problem.evaluate(x, gradient);
  EXPECT_EQ(problem.work().factorizations, 0);

  problem.project(start, other);
  EXPECT_NEAR(problem.evaluate(x, other), shared, 1e-12 * std::abs(shared));
  EXPECT_LT(relativeDistance(other, gradient), 1e-12);
  EXPECT_EQ(allReduce(PETSC_COMM_WORLD, problem.work().factorizations), 1);
}

TEST_F(InformationMatrixTest, TheProxIsAProjection) {
  const Owned<Vec> x = duplicate(start), z = duplicate(start);
  for (std::uint64_t seed = 0; seed < 20; seed += 2) {
    const Owned<Vec> w = perturbed(start, 3, seed);
    problem.project(w, x);
    problem.project(x, z);
    EXPECT_LT(distance(x, z), 1e-12);
    // From x, w lies at an obtuse angle to every other point of the set.
    problem.project(perturbed(start, 3, seed + 1), z);
    A2GD_CALL(VecAXPY(w, -1, x));
    EXPECT_LE(dot(w, z) - dot(w, x), 1e-11);
  }
}

TEST_F(InformationMatrixTest, IsNotFiniteOutsideItsDomain) {
  for (const PetscReal scale : {0.0, -1.0}) {
    const Owned<Vec> x = copyOf(start);
    A2GD_CALL(VecScale(x, scale));
    EXPECT_EQ(problem.evaluate(x, gradient), INFINITY);
    for (const PetscScalar entry : ReadArray(gradient)) EXPECT_TRUE(std::isnan(entry));
  }
}

TEST_F(InformationMatrixTest, ReachesTheClosedFormWithFewerSamplesThanVariables) {
  const Owned<Vec> x = minimise(problem, 1e-10);
  EXPECT_LT(relativeDistance(x, problem.closedFormSolution()), 1e-7);
}

TEST(InformationMatrix, SolvesACaseWorkedByHand) {
  // Y has eigenvalue 4 along (1, 1) and 1 along (1, -1). The bounds move 1/4 to 1/2 and keep 1.
  InformationMatrix problem(PETSC_COMM_WORLD, covarianceOfRows("2 2\n2\n1\n2\n-1\n", false),
                            {0.5, 3, true});
  for (const Owned<Vec>& x : {minimise(problem, 1e-10), problem.closedFormSolution()}) {
    const SymmetricMatrix matrix = problem.matrixOf(x);
    if (rankOf(PETSC_COMM_WORLD) > 0) continue;
    EXPECT_NEAR(matrix(0, 0), 0.75, 1e-9);
    EXPECT_NEAR(matrix(0, 1), -0.25, 1e-9);
    EXPECT_NEAR(matrix(1, 1), 0.75, 1e-9);
  }
}

TEST(Covariance, CentringRemovesTheMean) {
  const SymmetricMatrix y = covarianceOfRows("2 2\n0\n2\n1e8\n100000004\n", true);
  if (rankOf(PETSC_COMM_WORLD) > 0) return;
  EXPECT_EQ(y(0, 0), 1);
  EXPECT_EQ(y(1, 0), 2);
  EXPECT_EQ(y(1, 1), 4);
}

TEST(Covariance, GeneratedSamplesDoNotDependOnTheRanks) {
  const SampleModel model{3, 3000, 0, 9};
  const SymmetricMatrix spread = generateCovariance(PETSC_COMM_WORLD, model);
  const SymmetricMatrix alone = generateCovariance(PETSC_COMM_SELF, model);
  for (PetscInt i = 0; i < spread.order(); ++i) {
    for (PetscInt j = 0; j <= i; ++j) {
      EXPECT_NEAR(spread(i, j), alone(i, j), 1e-13);
      EXPECT_NEAR(spread(i, j), i == j, 0.1);
    }
  }
}

}  // namespace
}  // namespace a2gd::test
