// The terms' options, setters and errors, and what a user's prox can ask for.
#include "solver/terms/cases.hpp"

namespace a2gd::test {
namespace {

/// The minimiser of h + g is then the prox of g at `target`.
Function distanceFrom(const Entries& target) {
  return [target](const Entries& x, Entries& gradient) {
    gradient = minus(x, target);
    return inner(gradient, gradient) / 2;
  };
}

class TermOptions : public testing::Test {
 protected:
  void expectSolution(const Entries& expected) {
    ASSERT_GT(job.solve(), 0) << job.diagnosis();
    EXPECT_LT(distance(job.solution(), expected), 1e-7);
  }
  void expectError(const std::string& text, const std::function<void()>& choose) {
    const std::string message = errorOf([&] {
      choose();
      job.solve();
    });
    EXPECT_NE(message.find(text), std::string::npos) << text << " in " << message;
  }
  TaoA2GDProxType type() const {
    TaoA2GDProxType result = TAO_A2GD_PROX_NONE;
    A2GD_CALL(TaoA2GDGetProx(job.tao, &result, nullptr, nullptr));
    return result;
  }
  std::string saved(const Entries& entries) {
    std::string path = writeShared(scratch_, "weights", "");
    Owned<PetscViewer> viewer;
    A2GD_CALL(PetscViewerBinaryOpen(PETSC_COMM_WORLD, path.c_str(), FILE_MODE_WRITE, viewer.out()));
    A2GD_CALL(VecView(vecOf(entries), viewer));
    return path;
  }

  Job job{distanceFrom({3, 4, 0, -1}), Entries(4)};

 private:
  ScratchDirectory scratch_;
};

TEST_F(TermOptions, GiveTheSimplexAndAVolumeConstraint) {
  job.with("-tao_a2gd_prox sum -tao_a2gd_prox_lower 0");
  expectSolution({0, 1, 0, 0});
  job.with("-tao_a2gd_prox_sum 5 -tao_a2gd_prox_upper 2.25");
  expectSolution({2.25, 2.25, 0.5, 0});
  job.with("-tao_a2gd_prox_at_most");
  expectSolution({2.25, 2.25, 0, 0});
  job.with("-tao_a2gd_prox_sum -3 -tao_a2gd_prox_weights " + saved({0, 0, -1, -1}));
  expectSolution({2.25, 2.25, 2, 1});
  EXPECT_EQ(type(), TAO_A2GD_PROX_SUM);
}

TEST_F(TermOptions, GiveBalls) {
  job.with("-tao_a2gd_prox l1_ball -tao_a2gd_prox_radius 3");
  expectSolution({1, 2, 0, 0});
  job.with("-tao_a2gd_prox l2_ball -tao_a2gd_prox_lower 0");
  expectSolution({1.8, 2.4, 0, 0});
  EXPECT_EQ(type(), TAO_A2GD_PROX_L2_BALL);
}

TEST_F(TermOptions, GiveGroupsWhoseSizeIsTheBlockSizeByDefault) {
  Owned<Vec> pairs;
  A2GD_CALL(VecCreate(PETSC_COMM_WORLD, pairs.out()));
  A2GD_CALL(VecSetSizes(pairs, PETSC_DECIDE, 4));
  A2GD_CALL(VecSetBlockSize(pairs, 2));
  A2GD_CALL(VecSetType(pairs, VECSTANDARD));
  job.x = std::move(pairs);
  A2GD_CALL(TaoSetSolution(job.tao, job.x));
  job.with("-tao_a2gd_prox group_lasso -tao_a2gd_prox_lambda 2.5");
  expectSolution({1.5, 2, 0, 0});
  job.with("-tao_a2gd_prox_weights " + saved({1, 0}));
  expectSolution({1.5, 2, 0, -1});
  A2GD_CALL(TaoA2GDSetGroupLasso(job.tao, 2.5, 1, nullptr));
  expectSolution({0.5, 1.5, 0, 0});
  EXPECT_EQ(type(), TAO_A2GD_PROX_GROUP_LASSO);
}

TEST_F(TermOptions, ChangeTheFactorOfATotalVariation) {
  A2GD_CALL(TaoA2GDSetTotalVariation(job.tao, 9, matrixOf(pathDifferences(4), job.x), 1, nullptr));
  expectSolution(Entries(4, 1.5));
  job.with("-tao_a2gd_prox_lambda 2");
  expectSolution({2.5, 2.5, 0.5, 0.5});
  EXPECT_EQ(type(), TAO_A2GD_PROX_TOTAL_VARIATION);
}

TEST_F(TermOptions, AnEmptySetIsAnError) {
  expectError("empty: the weighted sum must be 1, but within the bounds it is at least 2", [&] {
    job.with("-tao_a2gd_prox sum -tao_a2gd_prox_lower 0.5 -tao_a2gd_prox_upper 1");
  });
  expectError("it is at most 4", [&] { job.with("-tao_a2gd_prox_sum 5"); });
  expectError("it is at most 0",
              [&] { A2GD_CALL(TaoA2GDSetSum(job.tao, 1, PETSC_FALSE, vecOf(Entries(4)))); });
  expectError("the norm is at least 2", [&] { A2GD_CALL(TaoA2GDSetL1Ball(job.tao, 1, nullptr)); });
  expectError("the norm is at least 1",
              [&] { A2GD_CALL(TaoA2GDSetL2Ball(job.tao, 0.5, nullptr)); });
}

TEST_F(TermOptions, BadArgumentsAreNamed) {
  Tao tao = job.tao;
  const Owned<Mat> map = matrixOf(pathDifferences(4), job.x);
  expectError("needs -tao_a2gd_prox_radius", [&] { job.with("-tao_a2gd_prox l2_ball"); });
  expectError("takes no radius", [&] { job.with("-tao_a2gd_prox sum -tao_a2gd_prox_radius 1"); });
  expectError("needs a call of TaoA2GDSetTotalVariation()",
              [&] { job.with("-tao_a2gd_prox total_variation -tao_a2gd_prox_lambda 1"); });
  expectError("at least 0, not -1", [&] { A2GD_CALL(TaoA2GDSetL1Ball(tao, -1, nullptr)); });
  expectError("weight of entry 3 is negative", [&] {
    A2GD_CALL(TaoA2GDSetL2Ball(tao, 1, vecOf({1, 1, 1, -1})));
  });
  expectError("weight of entry 2 is not finite", [&] {
    A2GD_CALL(TaoA2GDSetSum(tao, 1, PETSC_TRUE, vecOf({1, 1, NAN, 1})));
  });
  expectError("weights do not match", [&] {
    A2GD_CALL(TaoA2GDSetSum(tao, 1, PETSC_TRUE, vecOf({1, 1})));
  });
  expectError("group_size", [&] { A2GD_CALL(TaoA2GDSetGroupLasso(tao, 1, 0, nullptr)); });
  expectError("size 3 does not divide the 4 entries",
              [&] { A2GD_CALL(TaoA2GDSetGroupLasso(tao, 1, 3, nullptr)); });
  expectError("4 weights for 2 groups", [&] { A2GD_CALL(TaoA2GDSetGroupLasso(tao, 1, 2, job.x)); });
  expectError("IS of groups is NULL",
              [&] { A2GD_CALL(TaoA2GDSetIndexedGroupLasso(tao, 1, nullptr, nullptr)); });
  expectError("groups do not match the rows", [&] {
    A2GD_CALL(TaoA2GDSetIndexedTotalVariation(tao, 1, map, indexSetOf(Entries(4), job.x), nullptr));
  });
  expectError("size 2 does not divide the 3 rows",
              [&] { A2GD_CALL(TaoA2GDSetTotalVariation(tao, 1, map, 2, nullptr)); });
  expectError("matrix is NULL",
              [&] { A2GD_CALL(TaoA2GDSetTotalVariation(tao, 1, nullptr, 1, nullptr)); });
  expectError("matrix does not match", [&] {
    A2GD_CALL(TaoA2GDSetTotalVariation(tao, 1, matrixOf(pathDifferences(5), vecOf(Entries(5))), 1,
                                       nullptr));
  });
  expectError("entry that is not finite", [&] {
    A2GD_CALL(TaoA2GDSetTotalVariation(tao, 1, matrixOf({{0, 1, NAN}}, job.x), 1, nullptr));
  });
  expectError("call TaoA2GDSetProx() first",
              [&] { A2GD_CALL(TaoA2GDSetProxTakesMetric(tao, PETSC_TRUE)); });
}

/// The projection on sum x = 1, in the metric that it is given.
PetscErrorCode projectOnPlane(Tao tao, Vec w, PetscReal, Vec x, void*) {
  return guard(PETSC_COMM_SELF, __func__, [&] {
    Vec metric = nullptr;
    A2GD_CALL(TaoA2GDGetProxInverseMetric(tao, &metric));
    const Entries from = gather(w), ones(from.size(), 1), d = metric ? gather(metric) : ones;
    const double multiplier = (inner(from, ones) - 1) / inner(d, ones);
    scatter(tabulate(from.size(), [&](std::size_t i) { return from[i] - multiplier * d[i]; }), x);
  });
}

TEST(UserProx, TakesADiagonalMetricIfItSaysSo) {
  const Chain chain{10, 1, 100};
  const Function h = chain.quadratic(normals(chain.size, 1));
  Job job(h, Entries(chain.size));
  A2GD_CALL(TaoA2GDSetMetric(job.tao, chain.matrix()));
  A2GD_CALL(TaoA2GDSetProx(job.tao, projectOnPlane, nullptr, nullptr));
  EXPECT_NE(job.with("-tao_a2gd_pc_type jacobi").solveError().find("metric"), std::string::npos);
  A2GD_CALL(TaoA2GDSetProxTakesMetric(job.tao, PETSC_TRUE));
  ASSERT_GT(job.solve(), 0);
  EXPECT_LT(job.calls, 100);  // the condition number is over 10^4 without the metric
  const Entries gradient = gradientOf(h, job.solution());
  for (const double slope : gradient) EXPECT_NEAR(slope, gradient[0], 1e-3);

  Vec metric = job.x;
  A2GD_CALL(TaoA2GDGetProxInverseMetric(job.tao, &metric));
  EXPECT_EQ(metric, nullptr);  // outside the callback
}

}  // namespace
}  // namespace a2gd::test
