// Long slopes that end at a bound or a kink, and functions that are singular there.
#include <set>

#include "solver/units/units.hpp"
#include "support/float_traps.hpp"

namespace a2gd::test {
namespace {

/// The sum of cost_i x_i + term(x_i).
Function withCost(const Entries& cost, const std::function<double(double, double&)>& term) {
  return [=](const Entries& x, Entries& gradient) {
    const double value = summed(term)(x, gradient);
    for (std::size_t i = 0; i < x.size(); ++i) gradient[i] += cost[i];
    return value + inner(cost, x);
  };
}

double logBarrier(double x, double& slope) {
  slope = -1 / x;
  return -std::log(x);
}

double entropy(double x, double& slope) {
  slope = std::log(x) + 1;
  return x > 0 ? x * std::log(x) : 0;
}

class SingularBounds : public WithAndWithoutMemory {
 protected:
  void expectLeast(Job& job, const std::string& options, double least, int most) const {
    const std::vector<Entries> points =
        pointsOf(job.withDefaultTolerances().with(memory() + options));
    EXPECT_TRUE(hasSucceeded(job)) << options << job.diagnosis();
    EXPECT_NEAR(job.objective, least, 1e-9 * (1 + std::abs(least))) << options;
    EXPECT_LE(job.calls, GetParam() == 0 ? 3 * most : most) << options;
    // Once f is at its rounding error, steps of an ulp or two may meet.
    std::set<Entries> seen;
    Entries gradient(job.solution().size());
    const double last = job.function(job.solution(), gradient);
    for (const Entries& point : points) {
      if (std::abs(job.function(point, gradient) - last) <= 1e-14 * std::abs(last)) continue;
      EXPECT_TRUE(seen.insert(point).second) << options;
    }
  }

  const QuietArithmetic quiet;
};
INSTANTIATE_TEST_SUITE_P(Memory, SingularBounds, testing::Values(0, PETSC_DEFAULT));

TEST_P(SingularBounds, AClippedStepCanBeShortened) {
  for (const double start : {1500.0, 1e5, 1e9}) {
    Job logarithm(withCost({1}, logBarrier), {start});
    expectLeast(logarithm, "-tao_a2gd_prox_lower 1e-6", 1, 50);
    Job pole(withCost({1}, [](double x, double& slope) { return -x * (slope = -1 / (x * x)); }),
             {start});
    expectLeast(pole, "-tao_a2gd_prox_lower 1e-6", 2, 50);
    Job kink(summed([](double x, double& slope) {
               slope = (x - 1) / std::hypot(1, x - 1);
               return std::hypot(1, x - 1);
             }),
             {start});
    expectLeast(kink, "-tao_a2gd_prox_lambda 0.6", 1.4, 50);
  }
}

TEST_P(SingularBounds, ABarrierIsApproachedByFractions) {
  const Entries cost = tabulate(50, [](std::size_t i) { return 100 + 18 * double(i); });
  double least = 0;
  for (const double c : cost) least += 1 + std::log(c);
  for (const char* lower : {"1e-8", "1e-14", "0"}) {
    Job job(withCost(cost, logBarrier), Entries(50, 1));
    expectLeast(job, concat("-tao_a2gd_prox_lower ", lower), least, 300);
  }
}

TEST_P(SingularBounds, OtherEntriesStillLandOnTheirs) {
  Job job(
      [](const Entries& x, Entries& gradient) {
        gradient = {1000 - 1 / x[0], 2 * (x[1] + 1)};
        return 1000 * x[0] - std::log(x[0]) + std::pow(x[1] + 1, 2);
      },
      {3, 4});
  expectLeast(job, "-tao_a2gd_prox_lower 0", 2 + std::log(1000), 150);
  EXPECT_EQ(job.solution()[1], 0);
}

TEST_P(SingularBounds, AnInfiniteSlopeIntoABoundIsNoResidual) {
  const Function root = [](const Entries& x, Entries& gradient) {
    gradient = {0.5 / std::sqrt(x[0]), 2 * (x[1] - 3)};
    return std::sqrt(x[0]) + std::pow(x[1] - 3, 2);
  };
  Job job(root, {1, 1});
  expectLeast(job, "-tao_a2gd_prox_lower 0", 0, 40);
  for (const double sign : {1, -1}) {  // the slope of a fixed entry may point either way
    Job fixed(
        [&](const Entries& x, Entries& gradient) {
          const double value = root(x, gradient);
          gradient[0] *= sign;
          return value;
        },
        {0, 1});
    fixed.bound({0, 0}, {0, 9});
    EXPECT_GT(fixed.with(memory()).solve(), 0);
    EXPECT_LT(distance(fixed.solution(), {0, 3}), 1e-6);
  }
}

TEST_P(SingularBounds, EntropyOnTheSimplexGivesTheSoftmax) {
  for (const Entries& cost :
       {Entries{0, 1, 50}, tabulate(10, [](std::size_t i) { return 3.0 * double(i); })}) {
    double total = 0;
    for (const double c : cost) total += std::exp(-c);
    Job job(withCost(cost, entropy), Entries(cost.size(), 1 / double(cost.size())));
    expectLeast(job, "-tao_a2gd_prox_sum 1 -tao_a2gd_prox_lower 0", -std::log(total), 300);
  }
}

}  // namespace
}  // namespace a2gd::test
