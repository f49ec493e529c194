#include "problems/quadratic.hpp"

#include "fixtures.hpp"
#include "problems/direct_solve.hpp"
#include "problems/spectrum.hpp"

namespace a2gd::test {
namespace {

TEST(Quadratic, HasItsKnownMinimum) {
  const Owned<Mat> matrix = gridLaplacian(7);
  const Owned<Vec> solution = normalVector(matrix, 1);
  const Owned<Vec> rhs = product(matrix, solution);
  QuadraticProblem problem(matrix, rhs);
  const Owned<Vec> gradient = duplicate(rhs);
  EXPECT_NEAR(problem.evaluate(solution, gradient), -dot(solution, rhs) / 2, 1e-11);
  EXPECT_LT(norm2(gradient), 1e-13);
  for (const TaoType type : {TAOA2GD, TAONLS, TAOTRON}) {
    EXPECT_LT(distance(minimise(problem, 1e-7, type), solution), 1e-4) << type;
  }
}

TEST(Spectrum, MatchesTheClosedFormForALaplacian) {
  for (const PetscInt side : {1, 2, 9, 50}) {
    const CurvatureBounds bounds = extremeEigenvalues(gridLaplacian(side));
    EXPECT_NEAR(bounds.convexity / lowestMode(side), 1, 1e-5) << side;
    EXPECT_NEAR(bounds.lipschitz / (8 - lowestMode(side)), 1, 1e-5) << side;
  }
}

TEST(Spectrum, NeedsProductsAlone) {
  Owned<Mat> square;
  A2GD_CALL(MatCreateNormal(gridLaplacian(8), square.out()));
  EXPECT_NEAR(std::sqrt(extremeEigenvalues(square).convexity), lowestMode(8), 1e-6);
  EXPECT_NEAR(std::sqrt(largestEigenvalue(square)), 8 - lowestMode(8), 1e-4);
}

TEST(Spectrum, ASingularMatrixHasNoConvexity) {
  EXPECT_EQ(extremeEigenvalues(gridLaplacian(9, -lowestMode(9))).convexity, 0);
}

TEST(DirectSolve, RecoversAKnownSolutionAlsoWithEmptyRanks) {
  for (const PetscInt side : {1, 12}) {
    const Owned<Mat> matrix = gridLaplacian(side);
    const Owned<Vec> solution = normalVector(matrix, 2);
    EXPECT_LT(distance(solveDirect(matrix, product(matrix, solution)), solution), 1e-12);
  }
}

TEST(DirectSolve, RefusesOneSlightlyNegativeEigenvalue) {
  const Owned<Mat> matrix = gridLaplacian(5, -1.001 * lowestMode(5));
  EXPECT_CONTAINS(errorOf([&] { solveDirect(matrix, normalVector(matrix, 3)); }),
                  "not positive definite");
  EXPECT_FALSE(hasCholeskyFactor(matrix));
  EXPECT_TRUE(hasCholeskyFactor(gridLaplacian(5, -0.999 * lowestMode(5))));
}

}  // namespace
}  // namespace a2gd::test
