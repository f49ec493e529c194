// A search for a metric keeps every promise that the solver makes without one.
#include "solver/metric/membrane.hpp"
#include "support/files.hpp"

namespace a2gd::test {
namespace {

const Membrane kRough{{30, 20}, 50, 1};

TEST(Harmless, ProbesStayInsideTheBounds) {
  const Entries lower = tabulate(kRough.size(), [](std::size_t i) { return i % 7 == 0 ? 0.1 : 0; });
  const Entries upper =
      tabulate(kRough.size(), [](std::size_t i) { return i % 49 == 0 ? 0.1 : 0.2; });
  Job job(kRough.energy(), lower);
  job.bound(lower, upper);
  for (const Entries& point : pointsOf(job)) {
    for (std::size_t i = 0; i < point.size(); ++i)
      ASSERT_TRUE(lower[i] <= point[i] && point[i] <= upper[i]);
  }
  EXPECT_TRUE(hasSucceeded(job));
  EXPECT_EQ(Found(job).origin, TAO_A2GD_ORIGIN_PROBES);
}

TEST(Harmless, ProbesObeyTheLimitOnEvaluations) {
  for (int limit = 14; limit < 29; limit += 2) {
    Job job(kRough.energy(), kRough.zeros());
    EXPECT_EQ(job.with(concat("-tao_max_funcs ", limit)).solve(), TAO_DIVERGED_MAXFCN);
    EXPECT_EQ(job.calls, limit);
    job.expectConsistent();
  }
}

TEST(Harmless, ScalingFByAPowerOfTwoGivesTheSameSolve) {
  Job job(kRough.energy(), kRough.zeros());
  const int count = solvedCount(job);
  for (const double factor : {0x1p-60, 0x1p60}) {
    Job scaled(scaledBy(factor, kRough.energy()), kRough.zeros());
    EXPECT_EQ(solvedCount(scaled), count);
    EXPECT_LT(distance(scaled.solution(), job.solution()), 1e-9);
  }
}

TEST(Harmless, NoiseCostsNoMoreThanAFewProbes) {
  for (const double noise : {1e-13, 1e-10, 1e-7}) {
    const auto count = [noise](const char* options) {
      Job job(
          [noise, clean = kRough.energy(), calls = 0](const Entries& x, Entries& gradient) mutable {
            const double value = clean(x, gradient);
            const Entries errors = normals(x.size(), ++calls);
            for (std::size_t i = 0; i < x.size(); ++i) gradient[i] += noise * errors[i];
            return value;
          },
          kRough.zeros());
      EXPECT_GT(job.with(concat("-tao_gttol 1e-4 ", options)).solve(), 0) << noise;
      return job.calls;
    };
    EXPECT_LE(count(""), count("-tao_a2gd_metric_source none") + 25) << noise;
  }
}

TEST(Harmless, SinglePrecisionGetsAMetricFromLongerDifferences) {
  const Membrane chain{{400}};
  Job job(
      [exact = chain.energy()](const Entries& x, Entries& gradient) {
        return exact(tabulate(x.size(), [&](std::size_t i) { return static_cast<float>(x[i]); }),
                     gradient);
      },
      chain.zeros());
  EXPECT_GT(job.with("-tao_gttol 1e-2").solve(), 0);
  EXPECT_EQ(Found(job).origin, TAO_A2GD_ORIGIN_PROBES);
  EXPECT_LE(job.calls, 100);
}

TEST(Harmless, AHookThatChangesTheObjectiveIsNotTakenForCouplings) {
  double pull = 0.01;
  Job job(
      [&, fixed = kRough.energy()](const Entries& x, Entries& gradient) {
        const double value = fixed(x, gradient);
        for (std::size_t i = 0; i < x.size(); ++i) gradient[i] += pull * x[i];
        return value + pull * inner(x, x) / 2;
      },
      kRough.zeros());
  const auto relax = [](Tao, PetscInt iteration, void* context) -> PetscErrorCode {
    if (iteration < 25) *static_cast<double*>(context) *= 0.9;
    return PETSC_SUCCESS;
  };
  A2GD_CALL(TaoSetUpdate(job.tao, relax, &pull));
  EXPECT_LE(solvedCount(job), 120);
  EXPECT_EQ(Found(job).origin, TAO_A2GD_ORIGIN_PROBES);
  job.expectConsistent();
}

TEST(Harmless, AResumedOrRecycledSolveGoesOnWithItsMetric) {
  const ScratchDirectory folder;
  for (const std::string term : {"", " -tao_a2gd_prox_upper 0.2"}) {
    Job whole(kRough.energy(), kRough.zeros());
    ASSERT_GT(whole.with(term).solve(), 0);
    const std::string path = folder.path("state" + std::to_string(term.size()));
    const std::string file = " -tao_a2gd_checkpoint " + path;
    const PetscInt pause = whole.iterations - 3;
    Job first(kRough.energy(), kRough.zeros()), second(kRough.energy(), kRough.zeros());
    A2GD_CALL(TaoSetRecycleHistory(first.tao, PETSC_TRUE));
    first.with(concat(term, file, " -tao_max_it ", pause)).solve();
    ASSERT_EQ(Found(first).origin, TAO_A2GD_ORIGIN_PROBES);

    Job without(kRough.energy(), kRough.zeros());
    EXPECT_GT(
        without.with(concat(term, " -tao_a2gd_metric_source none -tao_a2gd_resume ", path)).solve(),
        0);

    EXPECT_GT(second.with(term + file + " -tao_a2gd_resume").solve(), 0);
    EXPECT_EQ(Found(second).origin, TAO_A2GD_ORIGIN_PROBES);
    EXPECT_EQ(second.iterations, 3);
    EXPECT_LT(distance(second.solution(), whole.solution()), 1e-12);

    first.with(term + " -tao_max_it 3 -tao_gttol 0").solve();
    EXPECT_EQ(Found(first).origin, TAO_A2GD_ORIGIN_PROBES);
    EXPECT_LT(distance(first.solution(), whole.solution()), 1e-12);
  }
}

TEST(Harmless, TheShortFirstStepsOfALargeEasyProblemStartNoSearch) {
  const Chain chain{50000, 4};
  for (const bool hasHessian : {false, true}) {
    Job job(chain.curved(normals(chain.size, 1)), Entries(chain.size, 5));
    if (hasHessian) setConstantHessian(job, chain.matrix());
    EXPECT_GT(job.solve(), 0);
    EXPECT_EQ(Found(job).origin, TAO_A2GD_ORIGIN_NONE);
    EXPECT_EQ(Found(job).probes, 0);
  }
}

TEST(Harmless, ASolveWithMorePairsResumesOnItsOwnPath) {
  const ScratchDirectory folder;
  const std::string file = " -tao_a2gd_checkpoint " + folder.path("state");
  const Function dense = inUnits(denselyCoupledChain(3000), randomUnits(3000, 0.3, 1));
  Job whole(dense, Entries(3000)), first(dense, Entries(3000)), second(dense, Entries(3000));
  whole.with("-tao_max_it 80").solve();
  first.with("-tao_max_it 50" + file).solve();
  ASSERT_EQ(first.statistics().memory, 32);
  second.with("-tao_max_it 30 -tao_a2gd_resume" + file).solve();
  EXPECT_EQ(second.solution(), whole.solution());
}

}  // namespace
}  // namespace a2gd::test
