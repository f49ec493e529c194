#include "problems/system/spd_system.hpp"

#include "fixtures.hpp"
#include "io/matrix_file.hpp"
#include "problems/system/definiteness.hpp"

namespace a2gd::test {
namespace {

std::string faultOfMatrix(Mat matrix) {
  return errorOf([&] {
    requireSymmetricWithPositiveDiagonal(matrix);
    requireDefinite(matrix, signPatternOf(matrix));
  });
}

std::string faultOfArray(const std::string& sizeAndColumns) {
  const ScratchDirectory scratch;
  const std::string path =
      writeShared(scratch, "a.mtx", "%%MatrixMarket matrix array real general\n" + sizeAndColumns);
  return faultOfMatrix(readMatrix(PETSC_COMM_WORLD, path).matrix);
}

Owned<Vec> constantLike(Vec model, PetscScalar value) {
  Owned<Vec> vec = duplicate(model);
  A2GD_CALL(VecSet(vec, value));
  return vec;
}

TEST(Definiteness, NamesWhatIsWrongWithAMatrix) {
  EXPECT_EQ(faultOfArray("2 2\n2\n1\n1.0000000000000002\n2\n"), "");
  EXPECT_CONTAINS(faultOfArray("1 2\n1\n1\n"), "1 x 2, not square");
  EXPECT_CONTAINS(faultOfArray("2 2\n2\n1\n0\n2\n"), "not symmetric: entries (1,2) and (2,1)");
  EXPECT_CONTAINS(faultOfArray("2 2\n2e-20\n1e-20\n0\n2e-20\n"), "not symmetric");
  EXPECT_CONTAINS(faultOfArray("2 2\n2\n1\n1\n0\n"), "diagonal entry 2 is 0");
  EXPECT_CONTAINS(faultOfArray("2 2\n1\n-1\n-1\n1\n"), "singular");
  // The vector of ones is an eigenvector, so a solve with b = A1 would converge at once.
  EXPECT_CONTAINS(faultOfArray("2 2\n1\n2\n2\n1\n"), "indefinite");
}

TEST(Definiteness, TheProbeFindsOneSlightlyNegativeEigenvalue) {
  constexpr PetscInt kSide = 46;
  const auto proofFor = [](PetscReal shift) {
    const Owned<Mat> matrix = gridLaplacian(kSide, shift * lowestMode(kSide));
    return requireDefinite(matrix, signPatternOf(matrix));
  };
  EXPECT_EQ(proofFor(0), DefinitenessProof::kDiagonalDominance);
  EXPECT_EQ(proofFor(-0.9999), DefinitenessProof::kRandomProbe);
  EXPECT_CONTAINS(errorOf([&] { proofFor(-1.0001); }), "indefinite");
}

TEST(SpdSystem, AgreesWithCholeskyUnderEitherDefaultMetric) {
  const Owned<Mat> matrix = gridLaplacian(12);
  for (const bool laplacianLike : {false, true}) {
    SpdSystem system(matrix, normalVector(matrix, 5), {}, laplacianLike);
    const Owned<Vec> x = minimise(system, 1e-10);
    EXPECT_LT(relativeDistance(x, system.referenceSolution(x).solution), 1e-8);
  }
}

TEST(SpdSystem, MeetsTheOptimalityConditionsWithBoundsAndL1) {
  constexpr PetscReal kLower = -0.2, kUpper = 0.3, kWeight = 0.4, kSlack = 1e-8;
  const Owned<Mat> matrix = gridLaplacian(10);
  const Owned<Vec> rhs = normalVector(matrix, 6);
  SpdSystem system(matrix, rhs, {constantLike(rhs, kLower), constantLike(rhs, kUpper), kWeight},
                   true);
  const Owned<Vec> solution = minimise(system, 1e-10);
  {
    const Owned<Vec> image = product(matrix, solution);
    const ReadArray x(solution), ax(image), b(rhs);
    for (PetscInt i = 0; i < x.size(); ++i) {
      // No direction that the bounds allow goes downhill.
      const PetscReal slope = ax[i] - b[i];
      EXPECT_TRUE(x[i] >= kLower && x[i] <= kUpper);
      EXPECT_TRUE(x[i] == kUpper || slope + (x[i] >= 0 ? kWeight : -kWeight) > -kSlack);
      EXPECT_TRUE(x[i] == kLower || -slope + (x[i] <= 0 ? kWeight : -kWeight) > -kSlack);
    }
  }
  const SpdSystem::Reference reference = system.referenceSolution(solution);
  EXPECT_TRUE(reference.optimal);
  EXPECT_LT(relativeDistance(solution, reference.solution), 1e-8);
  for (const PetscReal wrong : {kLower, 0.0, 0.1}) {
    EXPECT_FALSE(system.referenceSolution(constantLike(rhs, wrong)).optimal);
  }
}

TEST(SpdSystem, RefusesCrossedBounds) {
  const Owned<Mat> matrix = gridLaplacian(2);
  const Owned<Vec> rhs = normalVector(matrix, 7);
  EXPECT_CONTAINS(errorOf([&] {
                    SpdSystem(matrix, rhs, {constantLike(rhs, 1), constantLike(rhs, 0)}, false);
                  }),
                  "above the upper bound 0 for unknown 1");
}

}  // namespace
}  // namespace a2gd::test
