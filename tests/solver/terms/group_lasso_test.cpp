#include <algorithm>

#include "solver/terms/term_fixture.hpp"

namespace a2gd::test {
namespace {

class GroupLassoTerm : public WithAndWithoutMetric {
 protected:
  static void expectExactProx(TermUnderTest& g, const Entries& numbers, const Entries& weights) {
    for (const double step : {1e-2, 1.0, 3.0, 1e6}) {
      const Entries w = normals(kSize, 3), x = g.prox(w, step);
      const Entries pull = g.lowered(minus(w, x));
      expectGroupSubgradient(tabulate(kSize, [&](std::size_t i) { return pull[i] / step; }), x,
                             numbers, weights, kFactor, g.result.value, 1e-10);
      EXPECT_NEAR(g.term->value(g.x), g.result.value, 1e-12);
    }
    g.expectFirmlyNonexpansive();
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
    expectExactProx(g, runsOf(kSize, size), weights);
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

TEST_P(GroupLassoTerm, WithBoundsTheProxIsAFixedPointOfProjectedSteps) {
  Entries lower = uniforms(kSize, 6, -1, 0), upper = uniforms(kSize, 7, 0.2, 1);
  std::fill_n(lower.begin(), 12, 0);
  lower[30] = 0.1;  // so that its group cannot be 0
  TermUnderTest g(kSize, scales(kSize, 1), [&](Tao tao) {
    A2GD_CALL(TaoSetVariableBounds(tao, unevenVecOf(lower), unevenVecOf(upper)));
    return TaoA2GDSetGroupLasso(tao, kFactor, 5, nullptr);
  });
  for (const double step : {0.1, 1.0, 5.0, 100.0}) {
    const Entries w = normals(kSize, 8), x = g.prox(w, step), pull = g.lowered(minus(w, x));
    EXPECT_NEAR(g.term->value(g.x), g.result.value, 1e-12);
    for (std::size_t first = 0; first < kSize; first += 5) {
      const double norm = length(tabulate(5, [&](std::size_t k) { return x[first + k]; }));
      const Entries moves = tabulate(5, [&](std::size_t k) {
        const std::size_t i = first + k;
        if (norm == 0) return lower[i] == 0 ? std::max(pull[i], 0.0) : pull[i];
        return std::clamp(x[i] + pull[i] - step * kFactor * x[i] / norm, lower[i], upper[i]) - x[i];
      });
      EXPECT_LE(length(moves), norm == 0 ? step * kFactor : 1e-11) << first;
    }
  }
  g.expectFirmlyNonexpansive();
}

}  // namespace
}  // namespace a2gd::test
