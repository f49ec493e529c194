// Whole solves with each term, through the public API.
#include "solver/terms/cases.hpp"

namespace a2gd::test {
namespace {

class Solves : public WithAndWithoutMetric {
 protected:
  static constexpr std::size_t kSize = 35;
};
INSTANTIATE_TEST_SUITE_P(Metric, Solves, testing::Bool());

TEST_P(Solves, BalanceTheGradientWithTheGroupLasso) {
  const Chain chain{kSize, 0.1, 3};
  const Function h = chain.curved(uniforms(kSize, 6, -0.1, 0.15));
  Job job(h, Entries(kSize));
  A2GD_CALL(TaoA2GDSetMetric(job.tao, chain.matrix()));
  job.with(concat("-tao_a2gd_prox_group_size 5 -tao_a2gd_prox_lambda ", 0.6,
                  GetParam() ? " -tao_a2gd_pc_type jacobi" : ""));
  ASSERT_GT(job.solve(), 0) << job.diagnosis();
  const Entries x = job.solution();
  expectGroupSubgradient(minus(Entries(kSize), gradientOf(h, x)), x, runsOf(kSize, 5),
                         Entries(7, 1), 0.6, job.objective - valueOf(h, x), 1e-6);
  EXPECT_GT(std::count(x.begin(), x.end(), 0.0), 0);
  EXPECT_GT(length(x), 0);
}

TEST_P(Solves, EndWhereTheGradientIsNormalToTheSet) {
  const Chain chain{12, 0.1, 3};
  const Function h = chain.curved(uniforms(chain.size, 6, -0.5, 1.5));
  for (const Constraint kind : kConstraints) {
    const RandomSet set(kind, chain.size, 3);
    Job job(
        [&](const Entries& x, Entries& gradient) {
          EXPECT_LE(set.total(x), set.level + 1e-13);
          return h(x, gradient);
        },
        Entries(chain.size, 5));
    A2GD_CALL(set.choose(job.tao, [](const Entries& all) { return vecOf(all); }));
    A2GD_CALL(TaoA2GDSetMetric(job.tao, chain.matrix()));
    ASSERT_GT(job.with(GetParam() ? "-tao_a2gd_pc_type jacobi" : "").solve(), 0) << job.diagnosis();
    const Entries x = job.solution();
    set.expectNormal(minus(Entries(chain.size), gradientOf(h, x)), x, 1e-6);
  }
}

TEST_P(Solves, FindTheFusedLasso) {
  const Chain chain{kSize, 0.3, 2};
  const Function h = chain.quadratic(normals(kSize, 1));
  Job job(h, Entries(kSize));
  A2GD_CALL(
      TaoA2GDSetTotalVariation(job.tao, 1.5, matrixOf(pathDifferences(kSize), job.x), 1, nullptr));
  A2GD_CALL(TaoA2GDSetMetric(job.tao, chain.matrix()));
  ASSERT_GT(job.with(GetParam() ? "-tao_a2gd_pc_type jacobi" : "").solve(), 0) << job.diagnosis();
  const Entries x = job.solution();
  expectPathSubgradient(minus(Entries(kSize), gradientOf(h, x)), x, 1.5, 1e-5);
}

}  // namespace
}  // namespace a2gd::test
