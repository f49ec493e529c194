#include <algorithm>

#include "solver/terms/term_fixture.hpp"

namespace a2gd::test {
namespace {

class TotalVariationTerm : public WithAndWithoutMetric {
 protected:
  static constexpr std::size_t kSide = 4, kSize = kSide * kSide;
  const Owned<Vec> model = unevenVecOf(Entries(kSize));
  const Owned<Mat> path = matrixOf(pathDifferences(kSize), model);
  const Entries w = normals(kSize, 1), metric = scales(kSize, 0.5);
};
INSTANTIATE_TEST_SUITE_P(Metric, TotalVariationTerm, testing::Bool());

TEST_P(TotalVariationTerm, OnAPathTheProxIsExact) {
  TermUnderTest g(kSize, metric,
                  [&](Tao tao) { return TaoA2GDSetTotalVariation(tao, 0.4, path, 1, nullptr); });
  for (const double step : {1.0, 0.1, 100.0}) {
    const Entries x = g.settledProx(w, step);
    EXPECT_EQ(g.result.error, 0);
    expectPathSubgradient(g.lowered(minus(w, x)), x, 0.4 * step, 1e-10 * step);
    EXPECT_NEAR(g.term->value(g.x), g.result.value, 1e-13);
  }
  g.expectFirmlyNonexpansive(1e-9);
}

TEST_P(TotalVariationTerm, TheErrorIsWithinTheToleranceAndBoundsTheDistance) {
  const auto choose = [&](Tao tao) {
    return TaoA2GDSetTotalVariation(tao, 1, path, PETSC_DEFAULT, nullptr);
  };
  const Entries exact = TermUnderTest(kSize, metric, choose).settledProx(w);
  TermUnderTest g(kSize, metric, choose);
  for (const double tolerance : {1.0, 1e-2, 1e-4}) {
    const Entries error = minus(g.settledProx(w, 1, tolerance), exact);
    EXPECT_LE(std::sqrt(inner(error, g.lowered(error))), g.result.error + 1e-12);
    EXPECT_LE(g.result.error, tolerance);
  }
  g.prox(w, 1, 1e-3);
  EXPECT_LE(g.reductions, 2);  // warm
}

/// With the same bounds on every entry, the prox on a graph is the unbounded one, clamped.
TEST_P(TotalVariationTerm, HonoursBoundsAndTakesAnyTypeOfMatrix) {
  Owned<Mat> transposed, implicit;
  A2GD_CALL(MatTranspose(path, MAT_INITIAL_MATRIX, transposed.out()));
  A2GD_CALL(MatCreateTranspose(transposed, implicit.out()));
  TermUnderTest free(kSize, metric,
                     [&](Tao tao) { return TaoA2GDSetTotalVariation(tao, 0.3, path, 1, nullptr); });
  TermUnderTest bounded(kSize, metric, [&](Tao tao) {
    A2GD_CALL(TaoSetVariableBounds(tao, unevenVecOf(Entries(kSize, -0.2)),
                                   unevenVecOf(Entries(kSize, 0.5))));
    return TaoA2GDSetTotalVariation(tao, 0.3, implicit, 1, nullptr);
  });
  const Entries x = free.settledProx(w);
  EXPECT_LT(distance(bounded.settledProx(w),
                     tabulate(kSize, [&](std::size_t i) { return std::clamp(x[i], -0.2, 0.5); })),
            1e-9);
  EXPECT_EQ(bounded.term->value(free.x), kInfinity);
}

TEST_P(TotalVariationTerm, OnAnImageTheProxBeatsOtherPoints) {
  std::vector<Difference> rows;  // all horizontal ones, then all vertical ones
  for (std::size_t i = 0; i < kSize; ++i) rows.push_back({i, (i + 1) % kSide ? i + 1 : i});
  for (std::size_t i = 0; i < kSize; ++i) rows.push_back({i, i + kSide < kSize ? i + kSide : i, 2});
  const Entries weights = uniforms(kSize, 2, 0, 1);
  const Entries pixels = tabulate(2 * kSize, [](std::size_t r) { return double(r % kSize); });
  TermUnderTest g(kSize, metric, [&](Tao tao) {
    return TaoA2GDSetIndexedTotalVariation(tao, 0.5, matrixOf(rows, model),
                                           indexSetOf(pixels, vecOf(pixels)), vecOf(weights));
  });
  const auto penalty = [&](const Entries& x) {
    const auto row = [&](std::size_t r) {
      return rows[r].factor * (x[rows[r].to] - x[rows[r].from]);
    };
    return 0.5 * inner(weights, tabulate(kSize, [&](std::size_t i) {
                         return std::hypot(row(i), row(kSize + i));
                       }));
  };
  const Entries x = g.settledProx(w, 1, 1e-5), q = g.lowered(minus(w, x));
  EXPECT_LE(g.result.error, 1e-5);
  EXPECT_NEAR(g.result.value, penalty(x), 1e-13);
  // Moreau: q is in the set of which g is the support function, and attains it at x.
  EXPECT_NEAR(inner(q, x), penalty(x), 1e-9);
  for (int seed = 0; seed < 200; ++seed) {
    const Entries rival = minus(x, uniforms(kSize, 10 + seed, 0, std::pow(10, -seed % 5)));
    ASSERT_LE(inner(q, rival), penalty(rival) + 1e-12) << seed;
  }
}

}  // namespace
}  // namespace a2gd::test
