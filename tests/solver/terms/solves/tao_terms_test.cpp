// Objectives built with TaoAddTerm().
#include "solver/terms/cases.hpp"
#include "support/petsc_term_compat.hpp"

namespace a2gd::test {
namespace {

#if A2GD_HAS_TAO_TERMS

class TaoTerms : public testing::Test {
 protected:
  std::pair<PetscInt, PetscInt> rowsOf(Mat map) const {
    Owned<Vec> rows = Owned<Vec>::share(job.x);
    if (map) A2GD_CALL(MatCreateVecs(map, nullptr, rows.out()));
    return {localSize(rows), globalSize(rows)};
  }
  Owned<TaoTerm> addL1(double scale, Vec shift = nullptr, Mat map = nullptr,
                       double smoothing = 0) const {
    const auto [local, all] = rowsOf(map);
    Owned<TaoTerm> term;
    A2GD_CALL(TaoTermCreateL1(PETSC_COMM_WORLD, local, all, smoothing, term.out()));
    A2GD_CALL(TaoAddTerm(job.tao, nullptr, scale, term, shift, map));
    return term;
  }
  void addHalfSquare(double scale, Mat map = nullptr) const {
    const auto [local, all] = rowsOf(map);
    Owned<TaoTerm> term;
    A2GD_CALL(TaoTermCreateHalfL2Squared(PETSC_COMM_WORLD, local, all, term.out()));
    A2GD_CALL(TaoAddTerm(job.tao, nullptr, scale, term, nullptr, map));
  }
  void setHessian() const {
    const Owned<Mat> hessian = chain.matrix();
    A2GD_CALL(TaoSetHessian(
        job.tao, hessian, hessian, [](Tao, Vec, Mat, Mat, void*) { return PETSC_SUCCESS; },
        nullptr));
  }

  double wholeObjective() const {
    PetscReal value = 0;
    A2GD_CALL(TaoComputeObjective(job.tao, job.x, &value));
    return value;
  }
  /// Returns the subgradient that would make the solution optimal.
  Entries solve() {
    EXPECT_GT(job.solve(), 0) << job.diagnosis();
    EXPECT_NEAR(job.objective, wholeObjective(), 1e-11);
    return minus(Entries(kSize), gradientOf(h, job.solution()));
  }
  static void expectL1Subgradient(const Entries& q, const Entries& x, double lambda) {
    expectGroupSubgradient(
        q, x, runsOf(kSize, 1), Entries(kSize, 1), lambda,
        lambda * inner(Entries(kSize, 1),
                       tabulate(kSize, [&](std::size_t i) { return std::abs(x[i]); })),
        1e-5);
    EXPECT_GT(std::count(x.begin(), x.end(), 0.0), 0);
  }

  static constexpr std::size_t kSize = 12;
  const Chain chain{kSize, 0.3, 2};
  const Function h = chain.quadratic(normals(kSize, 1));
  Job job{h, Entries(kSize)};
  const Owned<Mat> path = matrixOf(pathDifferences(kSize), job.x);
};

TEST_F(TaoTerms, AnL1NormBecomesGWithItsScaleAndShift) {
  const Owned<Vec> shift = vecOf(normals(kSize, 2));
  addL1(4, shift);
  job.watch([&] {
    PetscReal reported = 0;
    A2GD_CALL(
        TaoGetSolutionStatus(job.tao, nullptr, &reported, nullptr, nullptr, nullptr, nullptr));
    EXPECT_NEAR(reported, wholeObjective(), 1e-11);
  });
  for (int round = 0; round < 2; ++round) {
    const Entries q = solve();
    expectL1Subgradient(q, minus(job.solution(), gather(shift)), 4);
    A2GD_CALL(VecScale(shift, 0.5));
  }
  const double whole = wholeObjective();
  EXPECT_GT(whole, valueOf(h, job.solution()));
  A2GD_CALL(TaoSetType(job.tao, TAOLMVM));
  EXPECT_EQ(wholeObjective(), whole);
}

TEST_F(TaoTerms, AMappedOneBecomesATotalVariation) {
  const Entries ramp = uniforms(kSize, 3, 0, 1);
  const Owned<Vec> shift = vecOf(Entries(kSize - 1));
  A2GD_CALL(MatMult(path, vecOf(ramp), shift));
  addL1(1.5, shift, path);
  const Entries q = solve();
  expectPathSubgradient(q, minus(job.solution(), ramp), 1.5, 1e-5);
}

/// The prox of the fused lasso is that of the total variation, soft-thresholded.
TEST_F(TaoTerms, SeveralBecomeOne) {
  const Entries target = normals(kSize, 4);
  job.function = [&](const Entries& x, Entries& gradient) {
    gradient = minus(x, target);
    return inner(gradient, gradient) / 2;
  };
  addL1(0.3, nullptr, path);
  solve();
  const Entries fused = job.solution();
  addL1(0.4);
  solve();
  EXPECT_LT(distance(job.solution(), tabulate(kSize,
                                              [&](std::size_t i) {
                                                return fused[i] - std::clamp(fused[i], -0.4, 0.4);
                                              })),
            1e-6);
}

TEST_F(TaoTerms, ASmoothedOneStaysInH) {
  const Owned<TaoTerm> term = addL1(2);
  solve();
  A2GD_CALL(TaoTermL1SetEpsilon(term, 0.5));
  const Entries q = solve(), x = job.solution();
  for (std::size_t i = 0; i < kSize; ++i) EXPECT_NEAR(q[i], 2 * x[i] / std::hypot(x[i], 0.5), 1e-5);
}

TEST_F(TaoTerms, WhatCannotBeAdoptedIsAnError) {
  const Owned<TaoTerm> term = addL1(2);
  scatter(Entries(kSize, 1), job.x);
  const double whole = wholeObjective();
  A2GD_CALL(TaoA2GDSetL2Ball(job.tao, 1, nullptr));
  EXPECT_NE(job.solveError().find("cannot be combined with the proximal term 'l2_ball'"),
            std::string::npos);
  A2GD_CALL(TaoA2GDSetProx(job.tao, nullptr, nullptr, nullptr));
  job.bound(Entries(kSize, 1), Entries(kSize, 0));  // fails after the norm is taken out
  EXPECT_NE(job.solveError(), "");
  EXPECT_EQ(wholeObjective(), whole);
  addL1(-1);
  EXPECT_NE(job.solveError().find("scale -1 is not convex"), std::string::npos);
}

TEST_F(TaoTerms, TheHessianOfTheCallbacksReachesTheMetric) {
  setHessian();
  addL1(4);
  job.with("-tao_a2gd_pc_type jacobi");
  const Entries q = solve();
  expectL1Subgradient(q, job.solution(), 4);
}

TEST_F(TaoTerms, SoDoesThatOfASum) {
  setHessian();
  addHalfSquare(3);
  addHalfSquare(50, path);
  job.with("-tao_a2gd_pc_type redundant");
  EXPECT_GT(job.solve(), 0);
  EXPECT_LE(job.calls, 6);  // the metric is the Hessian of a quadratic
}

TEST_F(TaoTerms, ATermIsNotTakenForARanksShare) {
  const auto share = [](Tao tao, Vec x, PetscReal* value, Vec gradient, void* context) {
    const PetscErrorCode code = Job::evaluate(tao, x, value, gradient, context);
    *value /= sizeOf(PETSC_COMM_WORLD);
    return code;
  };
  A2GD_CALL(TaoA2GDSetLocalObjectiveAndGradient(job.tao, nullptr, share, &job));
  addHalfSquare(3);
  const Entries q = solve(), x = job.solution();
  for (std::size_t i = 0; i < kSize; ++i) EXPECT_NEAR(q[i], 3 * x[i], 1e-5);
}

#else

TEST(TaoTerms, BecomeTheProximalTerm) { GTEST_SKIP() << "TaoTerm needs PETSc 3.25"; }

#endif

}  // namespace
}  // namespace a2gd::test
