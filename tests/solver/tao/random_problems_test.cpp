// Small seeded problems of many shapes and scales, from starts near and far.
#include <algorithm>
#include <array>

#include "solver/fixture.hpp"
#include "support/float_traps.hpp"

namespace a2gd::test {
namespace {

using Loss = double (*)(double residual, double& slope);

const std::array<Loss, 5> kLosses{
    [](double t, double& slope) { return (slope = t) * t / 2; },
    [](double t, double& slope) { return (slope = std::exp(t) - 1) - t; },
    [](double t, double& slope) {
      slope = std::clamp(t, -0.3, 0.3);
      return slope * (t - slope / 2);
    },
    [](double t, double& slope) { return (slope = t * t * t) * t / 4; },
    [](double t, double& slope) {  // not convex
      slope = 2 * t / (1 + t * t);
      return std::log1p(t * t);
    },
};

/// height (offset + sum_i loss(a_i'u - b_i) + |u|^2 / 200), where u = x / width.
struct RandomProblem {
  explicit RandomProblem(std::uint64_t seed) : random(seed, 0) {
    for (std::size_t i = 0; i < 2 * size; ++i) rows.push_back(normals(size + 1, random.bits()));
  }

  double operator()(const Entries& x, Entries& gradient) const {
    Entries u = tabulate(size, [&](std::size_t j) { return x[j] / width; });
    double value = offset + inner(u, u) / 200;
    gradient = tabulate(size, [&](std::size_t j) { return u[j] / 100; });
    u.push_back(-1);
    for (const Entries& row : rows) {
      double slope = 0;
      value += loss(inner(row, u), slope);
      for (std::size_t j = 0; j < size; ++j) gradient[j] += slope * row[j];
    }
    for (double& entry : gradient) entry *= height / width;
    return height * value;
  }

  RandomStream random;
  std::size_t size = 1 + random.bits() % 8;
  Loss loss = kLosses[random.bits() % kLosses.size()];
  double height = std::pow(10, 5 * random.normal());
  double width = std::pow(10, 3 * random.normal());
  double offset = random.uniform() < 0.3 ? 1e5 : 0;
  double reach = random.uniform() < 0.3 ? 0 : 10 * random.uniform();
  std::vector<Entries> rows;
};

TEST(RandomProblems, AllEndAtAStationaryPoint) {
  const QuietArithmetic quiet;  // the losses overflow
  const int ranks = sizeOf(PETSC_COMM_WORLD);
  for (int seed = rankOf(PETSC_COMM_WORLD); seed < 400; seed += ranks) {
    const RandomProblem problem(seed);
    Entries start = normals(problem.size, seed);
    for (double& entry : start) entry *= problem.reach * problem.width;
    for (const char* options : {"-tao_a2gd_variant paper", "", "-tao_a2gd_memory 0"}) {
      Job job(problem, start, PETSC_COMM_SELF);
      EXPECT_GT(job.with(options).solve(), 0) << "seed " << seed << options << job.diagnosis();
      EXPECT_LE(length(gradientOf(problem, job.solution())),
                1e-8 * length(gradientOf(problem, start)));
    }
  }
}

}  // namespace
}  // namespace a2gd::test
