#include "fixtures.hpp"
#include "problems/sparse/instance.hpp"

namespace a2gd::test {
namespace {

/// Checks A'(b - Ax) + lambda x / |x| (for l1-2) against lambda times the subdifferential of l1.
void expectStationary(const RecoveryData& data, const SparseRecovery::Settings& settings, Vec x) {
  const Owned<Vec> misfit = product(data.matrix, x);
  A2GD_CALL(VecAYPX(misfit, -1, data.rhs));
  const Owned<Vec> pull = duplicate(x);
  A2GD_CALL(MatMultTranspose(data.matrix, misfit, pull));
  A2GD_CALL(VecScale(pull, 1 / settings.lambda));
  if (settings.penalty == SparsityPenalty::kL1MinusL2) A2GD_CALL(VecAXPY(pull, 1 / norm2(x), x));
  const ReadArray point(x), subgradient(pull);
  for (PetscInt i = 0; i < point.size(); ++i) {
    if (point[i] == 0) {
      EXPECT_LE(std::abs(subgradient[i]), 1 + 1e-5);
    } else {
      EXPECT_NEAR(subgradient[i], std::copysign(1, point[i]), 1e-5);
    }
  }
}

TEST(SparseRecovery, SolutionsMeetTheirOptimalityConditions) {
  for (const std::uint64_t seed : {1, 2}) {
    const RecoveryData data = generateRecoveryData(PETSC_COMM_WORLD, {40, 80, 5, seed});
    for (const SparsityPenalty penalty : {SparsityPenalty::kL1, SparsityPenalty::kL1MinusL2}) {
      const SparseRecovery::Settings settings{penalty, 0.5, seed == 2};
      SparseRecovery problem(data, settings);
      const Owned<Vec> x = minimise(problem, 1e-11);
      expectStationary(data, settings, x);
      EXPECT_LT(relativeDistance(x, data.truth), 0.1);
    }
  }
}

TEST(SparseRecovery, SolvesTheLassoWithBadlyScaledAndEmptyColumns) {
  RecoveryData data = generateRecoveryData(PETSC_COMM_WORLD, {60, 20, 8, 3});
  PetscInt column = firstIndex(data.start);
  for (PetscScalar& scale : WriteArray(data.start)) {
    scale = column == 0 ? 0 : std::pow(10, column % 7 - 3);
    ++column;
  }
  Owned<Mat> sparse;
  A2GD_CALL(MatConvert(data.matrix, MATAIJ, MAT_INITIAL_MATRIX, sparse.out()));
  A2GD_CALL(MatDiagonalScale(sparse, nullptr, data.start));
  data.matrix = std::move(sparse);
  data.start.reset();
  const SparseRecovery::Settings settings{SparsityPenalty::kL1, 1, true};
  SparseRecovery problem(data, settings);
  expectStationary(data, settings, minimise(problem, 1e-11));
}

TEST(SparseRecovery, WithoutAPenaltyItIsLeastSquaresForAnySolver) {
  const RecoveryData data = generateRecoveryData(PETSC_COMM_WORLD, {30, 10, 10, 4});
  SparseRecovery problem(data, {SparsityPenalty::kL1MinusL2, 0});
  for (const TaoType type : {TAOA2GD, TAOLMVM, TAONTR, TAONLS, TAOTRON}) {
    EXPECT_LT(relativeDistance(minimise(problem, 1e-9, type), data.truth), 1e-6) << type;
  }
}

TEST(SparseRecovery, TheInstanceDoesNotDependOnTheRanks) {
  const auto fingerprint = [](MPI_Comm comm, std::uint64_t seed) {
    const RecoveryData data = generateRecoveryData(comm, {7, 11, 4, seed});
    const ReadArray truth(data.truth);
    EXPECT_EQ(allReduce<std::int64_t>(comm, std::count(truth.begin(), truth.end(), 0.0)), 11 - 4);
    return dot(product(data.matrix, data.start), data.rhs);
  };
  EXPECT_NEAR(fingerprint(PETSC_COMM_WORLD, 1), fingerprint(PETSC_COMM_SELF, 1), 1e-10);
  EXPECT_NE(fingerprint(PETSC_COMM_SELF, 2), fingerprint(PETSC_COMM_SELF, 1));
}

}  // namespace
}  // namespace a2gd::test
