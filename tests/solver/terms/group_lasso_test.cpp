#include "solver/terms/term_fixture.hpp"

namespace a2gd::test {
namespace {

class GroupLassoTerm : public WithAndWithoutMetric {
 protected:
  /// q is a subgradient of g at x if each group's q lies in the ball of radius lambda * weight, and
  /// q'x = g(x). With q = M (w - x) / step, this is also Moreau's identity.
  static void expectSubgradient(const Entries& q, const Entries& x, const Entries& numbers,
                                const Entries& weights, double value, double slack) {
    Entries q2(weights.size()), x2(weights.size());
    for (std::size_t i = 0; i < x.size(); ++i) {
      if (numbers[i] < 0) {
        EXPECT_NEAR(q[i], 0, slack) << i;
        continue;
      }
      q2[static_cast<std::size_t>(numbers[i])] += q[i] * q[i];
      x2[static_cast<std::size_t>(numbers[i])] += x[i] * x[i];
    }
    double expected = 0;
    for (std::size_t k = 0; k < weights.size(); ++k) {
      EXPECT_LE(std::sqrt(q2[k]), kFactor * weights[k] + slack) << k;
      expected += kFactor * weights[k] * std::sqrt(x2[k]);
    }
    EXPECT_NEAR(value, expected, slack);
    EXPECT_NEAR(inner(q, x), expected, slack);
  }

  static void expectExactProx(TermUnderTest& g, const Entries& numbers, const Entries& weights) {
    for (const double step : {1e-2, 1.0, 3.0, 1e6}) {
      const Entries w = normals(kSize, 3), x = g.prox(w, step);
      const Entries pull = g.lowered(minus(w, x));
      expectSubgradient(tabulate(kSize, [&](std::size_t i) { return pull[i] / step; }), x, numbers,
                        weights, g.result.value, 1e-10);
      EXPECT_NEAR(g.term->value(g.x), g.result.value, 1e-12);
    }
    g.expectFirmlyNonexpansive();
  }

  static Entries runsOf(std::size_t size) {
    return tabulate(kSize, [=](std::size_t i) { return std::floor(double(i) / double(size)); });
  }
  static Entries weightsOf(std::size_t count) {
    Entries weights = uniforms(count, 4, 0.5, 2);
    if (count > 2) weights[2] = 0;
    return weights;
  }

  static constexpr std::size_t kSize = 35;
  static constexpr double kFactor = 0.6;
};
INSTANTIATE_TEST_SUITE_P(Metric, GroupLassoTerm, testing::Bool());

TEST_P(GroupLassoTerm, RunsMayStraddleRanks) {
  for (const PetscInt size : {1, 5, 7, 35}) {
    const Entries weights = weightsOf(kSize / size);
    TermUnderTest g(kSize, scales(kSize), [&](Tao tao) {
      return TaoA2GDSetGroupLasso(tao, kFactor, size, vecOf(weights));
    });
    expectExactProx(g, runsOf(size), weights);
  }
}

TEST_P(GroupLassoTerm, GroupsMayBeScatteredAndLeaveEntriesOut) {
  const Entries draws = uniforms(kSize, 5, -2, 8), weights = weightsOf(10);
  const Entries numbers = tabulate(kSize, [&](std::size_t i) { return std::floor(draws[i]); });
  TermUnderTest g(kSize, scales(kSize), [&](Tao tao) {
    return TaoA2GDSetIndexedGroupLasso(tao, kFactor, indexSetOf(numbers, unevenVecOf(numbers)),
                                       vecOf(weights));
  });
  expectExactProx(g, numbers, weights);
}

TEST_P(GroupLassoTerm, ASolveEndsWhereTheGradientIsBalanced) {
  const Chain chain{kSize, 0.1, 3};
  const Function h = chain.curved(uniforms(kSize, 6, -0.1, 0.15));
  Job job(h, Entries(kSize));
  A2GD_CALL(TaoA2GDSetMetric(job.tao, chain.matrix()));
  job.with(concat("-tao_a2gd_prox_group_size 5 -tao_a2gd_prox_lambda ", kFactor,
                  GetParam() ? " -tao_a2gd_pc_type jacobi" : ""));
  ASSERT_GT(job.solve(), 0) << job.diagnosis();
  const Entries x = job.solution();
  expectSubgradient(minus(Entries(kSize), gradientOf(h, x)), x, runsOf(5), Entries(7, 1),
                    job.objective - valueOf(h, x), 1e-6);
  EXPECT_GT(std::count(x.begin(), x.end(), 0.0), 0);
  EXPECT_GT(length(x), 0);
}

}  // namespace
}  // namespace a2gd::test
