// The paper's identities and rates, on problems whose minimiser is known.
#include "solver/fixture.hpp"

namespace a2gd::test {
namespace {

struct Iterate {
  Entries x, y;
  TaoA2GDStatistics statistics;
};

std::vector<Iterate> trace(Job& job) {
  std::vector<Iterate> iterates;
  job.watch([&] {
    Vec y = nullptr;
    A2GD_CALL(TaoA2GDGetMomentumPoint(job.tao, &y));
    iterates.push_back({job.solution(), gather(y), job.statistics()});
  });
  job.solve();
  return iterates;
}

double squared(double value) { return value * value; }

class Theory : public testing::Test {
 protected:
  double lyapunov(const Iterate& z, double mu) const {
    return valueOf(f, z.x) + mu / 2 * squared(distance(z.y, minimiser));
  }

  double bregman(const Entries& a, const Entries& b) const {
    return valueOf(f, a) - valueOf(f, b) - inner(gradientOf(f, b), minus(a, b));
  }

  const Chain chain{24, 0.01};
  const Entries minimiser = normals(chain.size, 1);
  const Function f = chain.curved(minimiser);
};

TEST_F(Theory, EveryStepSatisfiesTheIdentityOfLemma31) {
  Job job(f, normals(chain.size, 2));
  const auto iterates =
      trace(job.with("-tao_a2gd_variant plain -tao_a2gd_warmup_steps 0 -tao_max_it 60"));
  ASSERT_EQ(iterates.size(), 61U);
  for (std::size_t k = 0; k + 1 < iterates.size(); ++k) {
    const Iterate &now = iterates[k], &next = iterates[k + 1];
    const double L = next.statistics.lipschitz, mu = next.statistics.convexity;
    const double alpha = std::sqrt(mu / L);
    const Entries g = gradientOf(f, now.x), gNext = gradientOf(f, next.x);
    const double second = squared(distance(gNext, g)) / (2 * L) - bregman(now.x, next.x);
    const double third =
        -inner(g, g) / (2 * L) +
        alpha * mu / 2 *
            (squared(distance(next.x, minimiser)) - 2 / mu * bregman(minimiser, next.x) -
             (1 + alpha) * squared(distance(next.x, next.y)));
    EXPECT_NEAR((1 + alpha) * lyapunov(next, mu) - lyapunov(now, mu), second + third,
                1e-11 * lyapunov(now, mu))
        << "step " << k;
  }
}

TEST_F(Theory, PlainVariantMeetsTheDecayBound) {
  for (std::uint64_t seed = 2; seed < 5; ++seed) {
    Job job(f, normals(chain.size, seed));
    const auto iterates = trace(job.with(concat(
        "-tao_a2gd_variant plain -tao_a2gd_warmup_steps 0 -tao_a2gd_radius 30 -tao_a2gd_mu_min ",
        chain.shift)));
    EXPECT_LT(distance(job.solution(), minimiser), 1e-4);
    EXPECT_EQ(job.statistics().unguarded_steps, 0);
    double bound = lyapunov(iterates[0], iterates[1].statistics.convexity);
    for (std::size_t k = 1; k < iterates.size(); ++k) {
      const TaoA2GDStatistics& step = iterates[k].statistics;
      bound /= 1 + std::sqrt(step.convexity / step.lipschitz);
      ASSERT_LE(distance(iterates[k].x, minimiser), 30) << "R is no bound";
      EXPECT_LE(step.perturbation, 0);
      EXPECT_GE(step.convexity, chain.shift);
      EXPECT_LE(lyapunov(iterates[k], step.convexity), bound * (1 + 1e-9)) << "step " << k;
    }
  }
}

class Rates : public WithAndWithoutMemory {};
INSTANTIATE_TEST_SUITE_P(Memory, Rates, testing::Values(0, 5, PETSC_DEFAULT));

// Nesterov's worst-case function: A = tridiag(-1, 2, -1) and b = e_1, with L = 4. No method that
// moves along gradients reaches more than k entries in k evaluations, so for k < n it is as hard
// as a function with mu = 0.
TEST_P(Rates, ErrorFallsAsOneOverKSquaredOnTheWorstCaseFunction) {
  const Chain chain{401};
  const Entries minimiser = tabulate(
      chain.size, [&](std::size_t i) { return 1 - double(i + 1) / double(chain.size + 1); });
  const Function f = chain.quadratic(minimiser);
  const double least = valueOf(f, minimiser);
  // The last looks for a metric, and its probes count.
  for (const std::string variant : {"plain", "tuned -tao_a2gd_metric_source none", "tuned"}) {
    Job job(f, Entries(chain.size));
    job.with(memory() + "-tao_max_funcs 300 -tao_a2gd_variant " + variant);
    job.watch([&] {
      // The bound of Nesterov's own method, which knows L.
      EXPECT_LE(valueOf(f, job.solution()) - least,
                2 * 4 * inner(minimiser, minimiser) / squared(job.calls + 1.0))
          << variant << " after " << job.calls;
    });
    const bool findsMetric = variant == "tuned" && GetParam() != 0;
    EXPECT_EQ(job.solve(), findsMetric ? TAO_CONVERGED_GTTOL : TAO_DIVERGED_MAXFCN);
  }
}

TEST_P(Rates, ErrorFallsAsOneOverKSquaredWithoutStrongConvexity) {
  const Function quartic = summed([](double x, double& slope) {
    slope = std::pow(x, 3);
    return std::pow(x, 4) / 4;
  });
  const Entries start = tabulate(10, [](std::size_t i) { return 0.1 * double(i + 1); });
  for (const char* variant : {"plain", "tuned"}) {
    Job job(quartic, start);
    job.with(memory() + "-tao_gttol 1e-12 -tao_max_it 400 -tao_a2gd_variant " + variant);
    job.watch([&] {
      EXPECT_LE(valueOf(quartic, job.solution()),
                2 * 3 * inner(start, start) / squared(job.calls + 1.0));
    });
    job.solve();
    EXPECT_LT(job.objective, 1e-8) << variant;
  }
}

TEST_P(Rates, ScalingTheObjectiveHardlyChangesTheCount) {
  const Chain chain{30};
  const Function f = chain.quadratic(normals(chain.size, 3));
  for (const char* variant : {"paper", "tuned"}) {
    const auto count = [&](double factor) {
      Job job(scaledBy(factor, f), Entries(chain.size));
      EXPECT_GT(job.with(memory() + "-tao_gttol 1e-6 -tao_a2gd_variant " + variant).solve(), 0);
      return double(job.calls);
    };
    const double unscaled = count(1);
    for (const double factor : {1e-12, 1e12}) {
      EXPECT_LT(std::abs(std::log(count(factor) / unscaled)), std::log(1.6)) << variant << factor;
    }
  }
}

TEST_P(Rates, ReachesAToleranceFarBelowTheNoiseOfTheObjective) {
  const Chain chain{40};
  const Function f = chain.quadratic(normals(chain.size, 4));
  const Entries start(chain.size);
  Job job(f, start);
  EXPECT_EQ(job.with(memory() + "-tao_gttol 1e-11").solve(), TAO_CONVERGED_GTTOL);
  EXPECT_LT(length(gradientOf(f, job.solution())), 1e-11 * length(gradientOf(f, start)));
}

TEST(MemorySteps, MatchConjugateGradientsOnAQuadratic) {
  const Chain chain{30};
  Job job(chain.quadratic(normals(chain.size, 5)), Entries(chain.size));
  EXPECT_GT(job.with("-tao_a2gd_memory 1").solve(), 0);
  EXPECT_LE(job.calls, 30 + 5);  // n steps, the start, the probe and a last evaluation or two
}

// From a large start, the first steps are cut short, some of them twice.
TEST(MemorySteps, KeepOnePairOnAQuadraticFromAnyStart) {
  const Chain chain{30000};
  for (std::uint64_t seed = 1; seed <= 2; ++seed) {
    const Entries start =
        tabulate(chain.size, [seed](std::size_t i) { return RandomStream(seed, i).uniform(); });
    const auto endWith = [&](const std::string& pairs) {
      Job job(chain.quadratic(Entries(chain.size)), start);
      job.with("-tao_max_it 10 -tao_a2gd_pc_type none -tao_a2gd_memory " + pairs).solve();
      return gather(job.x);
    };
    EXPECT_LT(distance(endWith("5"), endWith("1")), 1e-12) << seed;
  }
}

TEST(MemorySteps, LearnTheScalesOfTheVariables) {
  const Chain chain{20, 2, 1e3};
  const Function f = chain.curved(normals(chain.size, 6));
  const Function soft = [&](const Entries& x, Entries& gradient) {
    const double root = std::sqrt(1 + f(x, gradient));
    for (double& entry : gradient) entry /= 2 * root;
    return root;
  };
  Job job(soft, Entries(chain.size));
  EXPECT_GT(job.with("-tao_a2gd_memory 5").solve(), 0);
  EXPECT_LT(job.calls, 1000);  // sqrt(kappa) alone is more
}

}  // namespace
}  // namespace a2gd::test
