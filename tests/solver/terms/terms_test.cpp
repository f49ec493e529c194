// Seeded properties of the built-in proximal terms.
#include <algorithm>

#include "solver/fixture.hpp"
#include "terms/l12_term.hpp"
#include "terms/separable_term.hpp"

namespace a2gd::test {
namespace {

constexpr int kCases = 2000;

/// Each part is absent from about a third of the terms.
ScalarTerm randomTerm(RandomStream& random) {
  const auto sometimes = [&](double value, double otherwise) {
    return random.uniform() < 0.66 ? value : otherwise;
  };
  const double lower = sometimes(random.normal() - 0.5, 0);
  const double upper = lower + sometimes(2 * random.uniform(), 0);
  return {sometimes(random.uniform(), 0), sometimes(random.uniform(), 0),
          sometimes(lower, -kInfinity), sometimes(upper, kInfinity)};
}

TEST(ScalarTerm, ProxBeatsEveryFeasiblePointAndIsFirmlyNonexpansive) {
  for (int seed = 0; seed < kCases; ++seed) {
    RandomStream random(seed, 0);
    const ScalarTerm term = randomTerm(random);
    const double step = std::exp(random.normal()), w = 2 * random.normal(), v = 2 * random.normal();
    const double x = term.prox(w, step);
    const auto cost = [&](double at) { return step * term.value(at) + (at - w) * (at - w) / 2; };
    ASSERT_TRUE(term.lower <= x && x <= term.upper);
    for (const double offset : {-1.0, -1e-4, 1e-4, 1.0, -x}) {
      ASSERT_LE(cost(x), cost(std::clamp(x + offset, term.lower, term.upper)) + 1e-14) << seed;
    }
    const double moved = x - term.prox(v, step);
    ASSERT_LE(moved * moved, moved * (w - v) + 1e-14) << seed;
  }
}

TEST(ScalarTerm, LeastResidualIsTheLimitOfTheGradientMapping) {
  for (int seed = 0; seed < kCases; ++seed) {
    RandomStream random(seed, 1);
    const ScalarTerm term = randomTerm(random);
    const double x = term.prox(random.normal(), 1);  // often at a kink or a bound
    const double gradient = random.normal(), step = 1e-8;
    ASSERT_NEAR(term.leastResidual(x, gradient), (x - term.prox(x - step * gradient, step)) / step,
                1e-6)
        << seed;
  }
}

TEST(ScalarTerm, AMoveWithinAPieceHasTheSlopeOfTheResidual) {
  for (int seed = 0; seed < kCases; ++seed) {
    RandomStream random(seed, 2);
    const ScalarTerm term = randomTerm(random);
    const double x = term.prox(random.normal(), 1), gradient = random.normal();
    const double residual = term.leastResidual(x, gradient);
    const double step = term.moveWithinPiece(x, residual, x + 2 * random.normal()) - x;
    ASSERT_TRUE(term.lower - 1e-15 <= x + step && x + step <= term.upper + 1e-15);
    ASSERT_NEAR(gradient * step + term.value(x + step) - term.value(x),
                residual * step + term.ridge * step * step / 2, 1e-12)
        << seed;
    ASSERT_NEAR(term.moveWithinPiece(x, residual, x - 1e-9 * residual), x - 1e-9 * residual, 1e-15);
  }
}

TEST(SeparableTerm, AppliesEachEntrysOwnCoefficients) {
  const std::size_t size = 1700;
  const auto uniforms = [](std::uint64_t seed, double factor) {
    return tabulate(size, [=](std::size_t i) { return factor * RandomStream(seed, i).uniform(); });
  };
  const Entries weights = uniforms(1, 2), lower = uniforms(2, -1), metric = uniforms(3, 3);
  const Entries w = normals(size, 4);
  const Owned<Vec> x = vecOf(Entries(size));
  const SeparableTerm term({0.3, 0.2, -0.8, 0.9, vecOf(weights), vecOf(lower), {}, vecOf(metric)},
                           x);
  const double value = term.prox(vecOf(w), 0.7, x);
  const Entries result = gather(x);
  double expectedValue = 0;
  for (std::size_t i = 0; i < size; ++i) {
    const double t = 0.7 * metric[i] * weights[i];
    const double free =
        std::copysign(std::max(0.0, std::abs(w[i]) - 0.3 * t), w[i]) / (1 + 0.2 * t);
    const double expected = std::clamp(free, std::max(lower[i], -0.8), 0.9);
    ASSERT_NEAR(result[i], expected, 1e-14) << i;
    expectedValue += weights[i] * (0.3 * std::abs(expected) + 0.1 * expected * expected);
  }
  EXPECT_NEAR(value, expectedValue, 1e-10);
}

TEST(L12Term, ProxBeatsOtherPointsNearAndFar) {
  const std::size_t size = 5;
  const L12Term term(0.8);
  const Owned<Vec> x = vecOf(Entries(size));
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
    const double value = term.prox(vecOf(w), step, x);
    const Entries best = gather(x);
    EXPECT_NEAR(value, penalty(best), 1e-13);
    EXPECT_NEAR(term.value(x), value, 1e-13);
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
  L12Term(1).prox(vecOf({0.1, 0.2, -0.5, 0.3, 0.5}), 1, x);
  EXPECT_EQ(gather(x), (Entries{0, 0, -0.5, 0, 0}));
}

}  // namespace
}  // namespace a2gd::test
