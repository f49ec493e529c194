// Proximal terms and bounds, checked by their optimality conditions.
#include <algorithm>

#include "solver/fixture.hpp"

namespace a2gd::test {
namespace {

/// g = sum w_i (l1 |x_i| + ridge x_i^2 / 2) on a box, written out apart from the solver's own.
struct Penalty {
  double l1 = 0, ridge = 0, lower = -HUGE_VAL, upper = HUGE_VAL;
  Entries weights{};

  double weight(std::size_t i) const { return weights.empty() ? 1 : weights[i]; }

  double value(const Entries& x) const {
    double sum = 0;
    for (std::size_t i = 0; i < x.size(); ++i) {
      sum += weight(i) * (l1 * std::abs(x[i]) + ridge * x[i] * x[i] / 2);
    }
    return sum;
  }

  /// No feasible move of one entry lowers h + g.
  void expectOptimal(const Function& h, const Entries& x, double tolerance = 1e-6) const {
    const Entries gradient = gradientOf(h, x);
    for (std::size_t i = 0; i < x.size(); ++i) {
      const double smooth = gradient[i] + weight(i) * ridge * x[i], kink = weight(i) * l1;
      EXPECT_TRUE(lower <= x[i] && x[i] <= upper);
      EXPECT_TRUE(x[i] == upper || smooth + (x[i] >= 0 ? kink : -kink) > -tolerance) << i;
      EXPECT_TRUE(x[i] == lower || smooth + (x[i] > 0 ? kink : -kink) < tolerance) << i;
    }
  }
};

class Composite : public WithAndWithoutMemory {
 protected:
  const Chain chain{18, 0.05, 3};
  const Entries smoothMinimiser = normals(chain.size, 1);
  const Function h = chain.quadratic(smoothMinimiser);
  const Entries start = normals(chain.size, 2);
};
INSTANTIATE_TEST_SUITE_P(Memory, Composite, testing::Values(0, 5));

TEST_P(Composite, BuiltInTermsChosenByOptionAreMinimised) {
  const std::vector<std::pair<std::string, Penalty>> cases{
      {"-tao_a2gd_prox l1 -tao_a2gd_prox_lambda 2", {2}},
      {"-tao_a2gd_prox_lambda 2 -tao_a2gd_prox_ridge 0.5", {2, 0.5}},
      {"-tao_a2gd_prox_lower -0.3 -tao_a2gd_prox_upper 0.4", {0, 0, -0.3, 0.4}},
      {"-tao_a2gd_prox_lambda 1 -tao_a2gd_prox_lower -0.3 -tao_a2gd_prox_upper 0.4",
       {1, 0, -0.3, 0.4}},
      {"-tao_a2gd_prox_lambda 1 -tao_a2gd_prox_lower 0.1", {1, 0, 0.1}},
  };
  for (const auto& [options, penalty] : cases) {
    for (const char* metric : {" -tao_a2gd_pc_type none", " -tao_a2gd_pc_type jacobi"}) {
      SCOPED_TRACE(options + metric);
      Job job(h, start);
      A2GD_CALL(TaoA2GDSetMetric(job.tao, chain.matrix()));
      EXPECT_GT(job.with(memory() + options + metric).solve(), 0);
      const Entries x = job.solution();
      penalty.expectOptimal(h, x);
      EXPECT_NEAR(job.objective, valueOf(h, x) + penalty.value(x), 1e-12);
      EXPECT_GT(distance(x, smoothMinimiser), 0.1) << "the term had no effect";
    }
  }
}

TEST_P(Composite, WeightsComeFromTheApiOrAFile) {
  Penalty penalty{1.5};
  penalty.weights = tabulate(chain.size, [](std::size_t i) { return double(i % 3); });
  Job byApi(h, start);
  A2GD_CALL(TaoA2GDSetL1(byApi.tao, penalty.l1, vecOf(penalty.weights)));
  EXPECT_GT(byApi.with(memory()).solve(), 0);
  penalty.expectOptimal(h, byApi.solution());

  const ScratchDirectory scratch;
  const std::string path = writeShared(scratch, "weights", "");
  Owned<PetscViewer> viewer;
  A2GD_CALL(PetscViewerBinaryOpen(PETSC_COMM_WORLD, path.c_str(), FILE_MODE_WRITE, viewer.out()));
  A2GD_CALL(VecView(vecOf(penalty.weights), viewer));
  viewer.reset();
  Job byFile(h, start);
  byFile.with(memory() + "-tao_a2gd_prox_lambda 1.5 -tao_a2gd_prox_weights " + path).solve();
  EXPECT_EQ(byFile.solution(), byApi.solution());
}

TEST_P(Composite, TheObjectiveIsNeverEvaluatedOutsideTheBounds) {
  const Penalty box{0, 0, -0.3, 0.4};
  const Function guarded = [&](const Entries& x, Entries& gradient) {
    for (const double entry : x) EXPECT_TRUE(box.lower <= entry && entry <= box.upper) << entry;
    return h(x, gradient);
  };
  Job byVectors(guarded, start);
  byVectors.bound(Entries(chain.size, box.lower), Entries(chain.size, box.upper));
  EXPECT_GT(byVectors.with(memory()).solve(), 0);
  box.expectOptimal(h, byVectors.solution());

  Job byRoutine(guarded, start);
  const auto routine = [](Tao, Vec lower, Vec upper, void*) {
    PetscCall(VecSet(lower, -0.3));
    return VecSet(upper, 0.4);
  };
  A2GD_CALL(TaoSetVariableBoundsRoutine(byRoutine.tao, routine, nullptr));
  byRoutine.with(memory()).solve();
  EXPECT_EQ(byRoutine.solution(), byVectors.solution());
}

TEST_P(Composite, HugeBoundsAreNoBounds) {
  Job free(h, start);
  free.with(memory()).solve();
  for (const double huge : {1e20, double(PETSC_INFINITY), HUGE_VAL}) {
    Job job(h, start);
    job.bound(Entries(chain.size, -huge), Entries(chain.size, huge));
    job.with(memory()).solve();
    EXPECT_EQ(job.solution(), free.solution());
  }
}

TEST_P(Composite, AStartAtAConstrainedOptimumTakesOneEvaluation) {
  Job job(h, Entries(chain.size));
  EXPECT_GT(job.with(memory() + "-tao_a2gd_prox_lambda 1e3").solve(), 0);
  EXPECT_EQ(job.calls, 1);
}

TEST_P(Composite, L12EndsAtAStationaryPoint) {
  Job job(h, start);
  EXPECT_GT(job.with(memory() + "-tao_a2gd_prox l12 -tao_a2gd_prox_lambda 2").solve(), 0);
  const Entries x = job.solution();
  // The -|x|_2 part is smooth away from 0, which leaves a lasso.
  const Function smoothPart = [&](const Entries& at, Entries& gradient) {
    const double value = h(at, gradient) - 2 * length(at);
    for (std::size_t i = 0; i < at.size(); ++i) gradient[i] -= 2 * at[i] / length(at);
    return value;
  };
  const Penalty lasso{2};
  lasso.expectOptimal(smoothPart, x, 1e-5);
  EXPECT_NEAR(job.objective, valueOf(smoothPart, x) + lasso.value(x), 1e-11);
  EXPECT_GT(std::count(x.begin(), x.end(), 0.0), 0);
}

PetscErrorCode projectOnUnitBall(Tao, Vec w, PetscReal, Vec x, void*) {
  PetscCall(VecCopy(w, x));
  return VecScale(x, 1 / std::max(1.0, norm2(w)));
}

PetscErrorCode shrinkNorm(Tao, Vec w, PetscReal step, Vec x, void*) {
  PetscCall(VecCopy(w, x));
  return VecScale(x, std::max(0.0, 1 - step / norm2(w)));
}

PetscErrorCode euclideanNorm(Tao, Vec x, PetscReal* value, void*) {
  return VecNorm(x, NORM_2, value);
}

Function squaredDistanceFrom(const Entries& centre) {
  return [centre](const Entries& x, Entries& gradient) {
    gradient = minus(x, centre);
    return inner(gradient, gradient) / 2;
  };
}

TEST_P(Composite, AUsersProjectionIsHonouredFromTheStart) {
  Job job(
      [&](const Entries& x, Entries& gradient) {
        EXPECT_LE(length(x), 1 + 1e-14);
        return h(x, gradient);
      },
      start);
  A2GD_CALL(TaoA2GDSetProx(job.tao, projectOnUnitBall, nullptr, nullptr));
  EXPECT_GT(job.with(memory()).solve(), 0);
  const Entries x = job.solution(), gradient = gradientOf(h, x);
  EXPECT_NEAR(length(x), 1, 1e-14);
  EXPECT_NEAR(inner(x, gradient), -length(gradient), 1e-10);  // it points straight inwards

  PetscReal value = 0, residual = 0;
  A2GD_CALL(TaoA2GDComputeResidual(job.tao, job.x, vecOf(gradient), &value, &residual));
  EXPECT_NEAR(residual, job.residual, 1e-12);
  scatter(Entries(chain.size), job.x);  // the subgradient belongs to the solution alone
  A2GD_CALL(TaoA2GDComputeResidual(job.tao, job.x, vecOf(gradient), &value, &residual));
  EXPECT_NEAR(residual, length(gradient), 1e-12);
}

TEST_P(Composite, AStartThatMinimisesOnlyTheSmoothPartIsNoSolution) {
  Job job(squaredDistanceFrom({3, 0, 4}), {3, 0, 4});
  A2GD_CALL(TaoA2GDSetProx(job.tao, shrinkNorm, euclideanNorm, nullptr));
  EXPECT_GT(job.with(memory()).solve(), 0);
  EXPECT_LT(distance(job.solution(), {2.4, 0, 3.2}), 1e-7);
  EXPECT_NEAR(job.objective, 4.5, 1e-12);
}

TEST_P(Composite, AnErrorInAUsersProxPropagates) {
  Job job(h, start);
  const auto broken = [](Tao, Vec, PetscReal, Vec, void*) {
    return guard(PETSC_COMM_SELF, "prox", [] { throw Error("no prox today"); });
  };
  A2GD_CALL(TaoA2GDSetProx(job.tao, broken, euclideanNorm, nullptr));
  EXPECT_EQ(job.with(memory()).solveError(), "no prox today");
}

TEST(CompositeInput, FaultsAreNamedOnEveryRank) {
  const Function h = squaredDistanceFrom(Entries(5));
  Job crossed(h, Entries(5));
  crossed.bound({0, 0, 0, 0, 2}, Entries(5, 1));
  EXPECT_CONTAINS(crossed.solveError(), "entry 4 lies between its lower bound 2 and its upper");
  EXPECT_EQ(crossed.calls, 0);

  Job notANumber(h, Entries(5));
  notANumber.bound(Entries(5), {1, 1, 1, std::nan(""), 1});
  EXPECT_CONTAINS(notANumber.solveError(), "entry 3");

  Job negative(h, Entries(5));
  A2GD_CALL(TaoA2GDSetL1(negative.tao, 1, vecOf({1, 1, 1, 1, -1})));
  EXPECT_CONTAINS(negative.solveError(), "weight of entry 4");
  A2GD_CALL(TaoA2GDSetL1(negative.tao, 1, vecOf(Entries(9, 1))));
  EXPECT_CONTAINS(negative.solveError(), "weights do not match");

  Job mixed(h, Entries(5));
  mixed.with("-tao_a2gd_prox l12 -tao_a2gd_prox_lambda 1 -tao_a2gd_prox_lower 0");
  EXPECT_CONTAINS(mixed.solveError(), "bounds cannot be combined");

  Job incomplete(h, Entries(5));
  EXPECT_CONTAINS(errorOf([&] { incomplete.with("-tao_a2gd_prox l1"); }), "needs -tao_a2gd_prox_l");
}

}  // namespace
}  // namespace a2gd::test
