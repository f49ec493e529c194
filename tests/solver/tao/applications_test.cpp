// The habits of real applications, each with and without memory, bounds and a metric.
#include <algorithm>

#include "solver/fixture.hpp"

namespace a2gd::test {
namespace {

constexpr std::size_t kSize = 24;

class Application : public testing::TestWithParam<std::tuple<const char*, bool, const char*>> {
 protected:
  /// The bounds bind on the way, but not at the minimiser.
  Job& prepare(Job& job, const std::string& options = "") const {
    const auto [memory, isBounded, metric] = GetParam();
    const std::size_t size = job.solution().size();
    A2GD_CALL(TaoA2GDSetMetric(job.tao, Chain{size, 1, 2}.matrix()));
    return job.with(concat("-tao_a2gd_memory ", memory, " -tao_a2gd_pc_type ", metric,
                           isBounded ? " -tao_a2gd_prox_lower -4 " : " ", options));
  }

  double bowl(const Entries& x, Entries& gradient) const {
    double value = 0;
    for (std::size_t i = 0; i < kSize; ++i) {
      const double curvature = std::pow(200, double(i) / kSize), d = x[i] - target[i];
      value += curvature * (d * d / 2 + std::pow(d, 4) / 20);
      gradient[i] = curvature * (d + d * d * d / 5);
    }
    return value;
  }

  /// TaoSetUpdate(), for a callback that outlives the solve.
  static void setHook(Job& job, std::function<void(PetscInt)>& hook) {
    const auto call = [](Tao, PetscInt iteration, void* context) {
      return guard(PETSC_COMM_SELF, "hook",
                   [&] { (*static_cast<std::function<void(PetscInt)>*>(context))(iteration); });
    };
    A2GD_CALL(TaoSetUpdate(job.tao, call, &hook));
  }

  const Entries target = normals(kSize, 1), zeros = Entries(kSize);
  const Function f = [this](const Entries& x, Entries& gradient) { return bowl(x, gradient); };
};
INSTANTIATE_TEST_SUITE_P(Settings, Application,
                         testing::Combine(testing::Values("0", "default"), testing::Bool(),
                                          testing::Values("none", "jacobi", "sor")));

TEST_P(Application, TheCallbackMayWriteTheSolutionAndTheGradient) {
  Job clean(f, zeros);
  prepare(clean).solve();
  Job job(f, zeros);
  job.function = [&](const Entries& x, Entries& gradient) {
    Vec ofTheTao = nullptr;
    A2GD_CALL(TaoGetGradient(job.tao, &ofTheTao, nullptr, nullptr));
    scatter(x, job.x);
    scatter(x, ofTheTao);
    return bowl(x, gradient);
  };
  EXPECT_GT(prepare(job).solve(), 0);
  EXPECT_EQ(job.solution(), clean.solution());
  EXPECT_LT(distance(job.solution(), target), 1e-4);
}

TEST_P(Application, AnObjectiveThatDiffersOnEveryCallEnds) {
  for (const double gradientNoise : {0.0, 0.1, 10.0}) {
    RandomStream random(2, 0);
    Job job(
        [&](const Entries& x, Entries& gradient) {
          const double value = bowl(x, gradient);
          for (double& entry : gradient) entry += gradientNoise * random.normal();
          return value + 100 * random.normal();
        },
        zeros);
    prepare(job, "-tao_max_it 50").solve();
    EXPECT_LT(job.calls, 300) << gradientNoise;
  }
}

TEST_P(Application, AHookMayChangeTheObjectiveThroughItsContext) {
  const std::vector<std::function<double(PetscInt)>> schedules{
      [](PetscInt k) { return k >= 12 ? 5 : 0; }, [](PetscInt k) { return k >= 12 ? 0 : 5; },
      [](PetscInt k) { return k >= 12 ? 1e-6 : 0; },
      [](PetscInt k) { return 1 - std::pow(0.6, k); }};
  for (const char* variant : {"-tao_a2gd_variant tuned", "-tao_a2gd_variant paper"}) {
    for (const auto& schedule : schedules) {
      double weight = schedule(0);
      Job job(
          [&](const Entries& x, Entries& gradient) {
            const double value = bowl(x, gradient) + weight * inner(x, x) / 2;
            for (std::size_t i = 0; i < kSize; ++i) gradient[i] += weight * x[i];
            return value;
          },
          zeros);
      std::function<void(PetscInt)> hook = [&](PetscInt k) { weight = schedule(k); };
      setHook(job, hook);
      job.watch([&] { job.expectConsistent(); });
      EXPECT_GT(prepare(job, variant).solve(), 0) << job.diagnosis();
      EXPECT_LT(length(gradientOf(job.function, job.solution())), 1e-4);
    }
  }
}

TEST_P(Application, AHookThatChangesNothingCostsLittle) {
  Job plain(f, zeros), job(f, zeros);
  std::function<void(PetscInt)> hook = [](PetscInt) {};
  setHook(job, hook);
  prepare(plain).solve();
  prepare(job).solve();
  EXPECT_EQ(job.solution(), plain.solution());
  EXPECT_LE(job.calls, plain.calls + 2);
}

TEST_P(Application, EveryIterationMovesX) {
  Job job(f, zeros);
  Entries last;
  job.watch([&] {
    if (!last.empty() && distance(last, target) > 1e-4) {
      EXPECT_GT(distance(job.solution(), last), 1e-9);
    }
    last = job.solution();
  });
  EXPECT_GT(prepare(job).solve(), 0);
}

TEST_P(Application, TheStepToleranceIgnoresTheScaleOfTheObjective) {
  Job job(scaledBy(1e8, f), zeros);
  EXPECT_EQ(prepare(job, "-tao_steptol 1e-8").solve(), TAO_CONVERGED_GTTOL);
  EXPECT_LT(distance(job.solution(), target), 1e-4);
}

TEST_P(Application, NoiseInTheGradientEndsTheSolveSoon) {
  for (const bool repeats : {false, true}) {  // an inner solve errs alike at the same x
    int floor = 0;
    RandomStream random(3, 0);
    Job job(f, zeros);
    job.function = [&](const Entries& x, Entries& gradient) {
      const double value = bowl(x, gradient);
      if (floor == 0 && length(gradient) < 5e-3) floor = job.calls;
      std::size_t hash = 0;
      for (const double entry : x) hash = 31 * hash + std::hash<double>()(entry);
      if (repeats) random = RandomStream(hash, 0);
      for (double& entry : gradient) entry += 1e-4 * random.normal();
      return value;
    };
    EXPECT_EQ(prepare(job, "-tao_gttol 1e-14").solve(), TAO_DIVERGED_TR_REDUCTION);
    EXPECT_CONTAINS(job.diagnosis(), "noisy");
    EXPECT_GT(floor, 0);
    EXPECT_LE(job.calls, 2 * floor + 100);
  }
}

TEST_P(Application, NoiseIsFoundWhereALargeObjectiveHidesIt) {
  int floor = 0;
  RandomStream random(4, 0);
  Job job(f, zeros);
  job.function = [&](const Entries& x, Entries& gradient) {
    const double value = 1e6 + bowl(x, gradient);
    if (floor == 0 && length(gradient) < 5e-3) floor = job.calls;
    for (double& entry : gradient) entry += 1e-4 * random.normal();
    return value;
  };
  EXPECT_EQ(prepare(job, "-tao_gttol 1e-14").solve(), TAO_DIVERGED_TR_REDUCTION);
  EXPECT_LE(job.calls, 2 * floor + 100);
}

TEST_P(Application, StepsGrowGraduallyAndKeepTheirLimit) {
  for (const double start : {0.0, 300.0}) {
    for (const double longest : {-1.0, 0.25}) {
      double farthest = 0;
      Entries last(3, start);
      Job job(summed([=](double x, double& slope) {
                const double u = 3 * (x - start - 2);
                slope = 3 * std::tanh(u);
                return 1e3 + std::abs(u) + std::log1p(std::exp(-2 * std::abs(u)));
              }),
              last);
      job.watch([&] { last = job.solution(); });
      job.function = [&, inner = job.function](const Entries& x, Entries& gradient) {
        farthest = std::max(farthest, distance(x, last));
        return inner(x, gradient);
      };
      EXPECT_GT(prepare(job, concat("-tao_a2gd_max_step ", longest)).solve(), 0);
      EXPECT_LE(farthest, longest > 0 ? longest : 100);
      EXPECT_LT(distance(job.solution(), Entries(3, start + 2)), 1e-6);
    }
  }
}

TEST_P(Application, TheGradientIsNotAskedForWhereTheObjectiveFailed) {
  static int failures = 0;
  failures = 0;
  const auto objective = [](Tao, Vec x, PetscReal* value, void*) -> PetscErrorCode {
    *value = 0;
    for (const double entry : gather(x))
      *value += entry > 0 ? entry - 0.01 * std::log(entry) : HUGE_VAL;
    failures += std::isinf(*value) ? 1 : 0;
    return PETSC_SUCCESS;
  };
  const auto gradient = [](Tao, Vec x, Vec out, void*) -> PetscErrorCode {
    const Entries at = gather(x);
    EXPECT_GT(*std::min_element(at.begin(), at.end()), 0);
    scatter(tabulate(at.size(), [&](std::size_t i) { return 1 - 0.01 / at[i]; }), out);
    return PETSC_SUCCESS;
  };
  Job job(f, {1, 2, 3, 4, 5});
  A2GD_CALL(TaoCreate(PETSC_COMM_WORLD, job.tao.out()));
  A2GD_CALL(TaoSetSolution(job.tao, job.x));
  A2GD_CALL(TaoSetObjective(job.tao, objective, nullptr));
  A2GD_CALL(TaoSetGradient(job.tao, nullptr, gradient, nullptr));
  EXPECT_GT(prepare(job, "-tao_type a2gd").solve(), 0);
  EXPECT_GT(failures, 0);
  EXPECT_LT(distance(job.solution(), Entries(5, 0.01)), 1e-7);
}

}  // namespace
}  // namespace a2gd::test
