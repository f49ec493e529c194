// Seeded properties of the built-in proximal terms.
#include <algorithm>

#include "solver/terms/term_fixture.hpp"
#include "terms/separable_term.hpp"

namespace a2gd::test {
namespace {

/// Each entry is a case with its own weight and bounds, each absent from about a third of them.
/// The parameter is the size of the penalty.
class Separable : public testing::TestWithParam<double> {
 protected:
  static Entries sometimes(std::uint64_t seed, const Entries& values, double otherwise) {
    return tabulate(kSize, [&](std::size_t i) {
      return RandomStream(seed, i).uniform() < 0.66 ? values[i] : otherwise;
    });
  }

  double valueAt(std::size_t i, double at) const {
    return weights[i] * (l1 * std::abs(at) + ridge * at * at / 2);
  }
  Entries prox(const Entries& w, double step, Vec scales = nullptr) const {
    term->prox(vecOf(w), {step, scales}, result);
    return gather(result);
  }
  Entries residual(const Entries& x, const Entries& gradient) const {
    return gather(term->separable()->leastResidual(vecOf(x), vecOf(gradient)));
  }

  static constexpr std::size_t kSize = 2300;
  const double l1 = 0.7 * GetParam(), ridge = 0.4 * GetParam();
  const Entries weights = sometimes(1, uniforms(kSize, 2, 0, 2), 0);
  const Entries lower = sometimes(3, sometimes(4, uniforms(kSize, 5, -2, 0.3), 0), -kInfinity);
  const Entries upper = sometimes(6, sometimes(7, uniforms(kSize, 8, 0.3, 2), 0.3), kInfinity);
  const Owned<Vec> result = vecOf(Entries(kSize));
  const std::unique_ptr<Term> term = termFor(result, [this](Tao tao) {
    A2GD_CALL(TaoSetVariableBounds(tao, vecOf(lower), vecOf(upper)));
    return TaoA2GDSetElasticNet(tao, l1, ridge, vecOf(weights));
  });
};
INSTANTIATE_TEST_SUITE_P(Penalty, Separable, testing::Values(0.0, 1.0));

TEST_P(Separable, ProxBeatsEveryFeasiblePointAndIsFirmlyNonexpansive) {
  const Entries w = normals(kSize, 10), v = normals(kSize, 11), steps = uniforms(kSize, 12, 0.1, 3);
  const Entries other = prox(v, 1, vecOf(steps)), x = prox(w, 1, vecOf(steps));
  double value = 0;
  for (std::size_t i = 0; i < kSize; ++i) {
    const auto cost = [&](double at) {
      return steps[i] * valueAt(i, at) + (at - w[i]) * (at - w[i]) / 2;
    };
    EXPECT_TRUE(lower[i] <= x[i] && x[i] <= upper[i]) << i;
    for (const double offset : {-1.0, -1e-4, 1e-4, 1.0, -x[i]}) {
      EXPECT_LE(cost(x[i]), cost(std::clamp(x[i] + offset, lower[i], upper[i])) + 1e-14) << i;
    }
    EXPECT_LE(std::pow(x[i] - other[i], 2), (x[i] - other[i]) * (w[i] - v[i]) + 1e-14) << i;
    value += valueAt(i, x[i]);
  }
  EXPECT_NEAR(term->value(result), value, 1e-10);
}

TEST_P(Separable, LeastResidualIsTheLimitOfTheGradientMapping) {
  const Entries x = prox(normals(kSize, 10), 1);  // often at a kink or a bound
  const Entries gradient = normals(kSize, 11), least = residual(x, gradient);
  const double step = 1e-8;
  const Entries moved =
      prox(tabulate(kSize, [&](std::size_t i) { return x[i] - step * gradient[i]; }), step);
  for (std::size_t i = 0; i < kSize; ++i)
    EXPECT_NEAR(least[i], (x[i] - moved[i]) / step, 1e-6) << i;
}

TEST_P(Separable, AMoveWithinAPieceHasTheSlopeOfTheResidual) {
  const Entries x = prox(normals(kSize, 10), 1), gradient = normals(kSize, 11);
  const Entries least = residual(x, gradient);
  const Owned<Vec> from = vecOf(x), direction = vecOf(least), slopes = duplicate(from);
  const auto moveTo = [&](const Entries& entries) {
    const Owned<Vec> target = vecOf(entries);
    Sweep sweep(from);
    sweep.forEachPart([&] {
      term->separable()->moveWithinPiece(sweep, sweep.read(from), sweep.read(direction),
                                         sweep.read(target), sweep.write(result));
      const Column mean =
          term->separable()->meanSlope(sweep, sweep.read(from), sweep.write(result));
      sweep.map([mean, out = sweep.write(slopes)](auto at) { at.store(out, at(mean)); });
    });
    return gather(result);
  };
  const Entries moved = moveTo(normals(kSize, 12)), slope = gather(slopes);
  for (std::size_t i = 0; i < kSize; ++i) {
    const double step = moved[i] - x[i], change = valueAt(i, moved[i]) - valueAt(i, x[i]);
    EXPECT_TRUE(lower[i] <= moved[i] && moved[i] <= upper[i]) << i;
    EXPECT_NEAR(gradient[i] * step + change, (least[i] + weights[i] * ridge * step / 2) * step,
                1e-12);
    EXPECT_NEAR(slope[i] * step, change, 1e-12) << i;
  }
  const Entries downhill = tabulate(kSize, [&](std::size_t i) { return x[i] - 1e-9 * least[i]; });
  EXPECT_EQ(moveTo(downhill), downhill);
}

TEST(L12Term, ProxBeatsOtherPointsNearAndFar) {
  const std::size_t size = 5;
  const Owned<Vec> x = vecOf(Entries(size));
  const auto term = termFor(x, [](Tao tao) { return TaoA2GDSetL12(tao, 0.8); });
  for (int seed = 0; seed < 60; ++seed) {
    const Entries w = normals(size, seed);
    const double step = std::exp(RandomStream(seed, 99).normal());  // the longest zero every entry
    const auto penalty = [](const Entries& at) {
      double norm1 = 0;
      for (const double entry : at) norm1 += std::abs(entry);
      return 0.8 * (norm1 - length(at));
    };
    const auto cost = [&](const Entries& at) {
      return step * penalty(at) + std::pow(distance(at, w), 2) / 2;
    };
    const double value = term->prox(vecOf(w), {step}, x).value;
    const Entries best = gather(x);
    EXPECT_NEAR(value, penalty(best), 1e-13);
    EXPECT_NEAR(term->value(x), value, 1e-13);
    for (int other = 0; other < 200; ++other) {
      RandomStream random(seed, 100 + other);
      const double reach = other % 2 ? 1e-3 : 1;
      const Entries rival = tabulate(size, [&](std::size_t i) {
        return random.uniform() < 0.3 ? 0 : best[i] + reach * random.normal();
      });
      ASSERT_LE(cost(best), cost(rival) + 1e-13) << seed;
    }
  }
}

TEST(L12Term, KeepsTheFirstOfTheLargestEntriesWhenAllAreBelowTheThreshold) {
  const Owned<Vec> x = vecOf(Entries(5));
  termFor(x, [](Tao tao) {
    return TaoA2GDSetL12(tao, 1);
  })->prox(vecOf({0.1, 0.2, -0.5, 0.3, 0.5}), {1}, x);
  EXPECT_EQ(gather(x), (Entries{0, 0, -0.5, 0, 0}));
}

}  // namespace
}  // namespace a2gd::test
