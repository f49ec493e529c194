// Steps that do not depend on the units of f and x, or on an offset.
#include "solver/terms/cases.hpp"
#include "solver/units/units.hpp"

namespace a2gd::test {
namespace {

enum class Kind { none, bounds, elasticNet, l12, groupLasso, simplex, ball, totalVariation };

/// Gives the job a g that is `factor` g(x / unit), in terms of the same g in units of 1.
void setTerm(Job& job, Kind kind, double factor, double unit) {
  const std::size_t size = job.solution().size();
  const double lambda = 0.1 * factor / unit;
  switch (kind) {
    case Kind::none:
      return;
    case Kind::bounds:
      return job.bound(Entries(size, -0.5 * unit), Entries(size, unit));
    case Kind::elasticNet:
      return A2GD_CALL(TaoA2GDSetElasticNet(job.tao, lambda, lambda / unit, nullptr));
    case Kind::l12:
      return A2GD_CALL(TaoA2GDSetL12(job.tao, lambda));
    case Kind::groupLasso:
      return A2GD_CALL(TaoA2GDSetGroupLasso(job.tao, lambda, 3, nullptr));
    case Kind::simplex:
      job.bound(Entries(size), Entries(size, PETSC_INFINITY));
      return A2GD_CALL(TaoA2GDSetSum(job.tao, 4 * unit, PETSC_FALSE, nullptr));
    case Kind::ball:
      return A2GD_CALL(TaoA2GDSetL2Ball(job.tao, 2 * unit, nullptr));
    case Kind::totalVariation:
      return A2GD_CALL(TaoA2GDSetTotalVariation(
          job.tao, lambda, matrixOf(pathDifferences(size), job.x), 1, nullptr));
  }
}

class Invariance : public WithAndWithoutMemory {
 protected:
  const Chain chain{12, 0.1, 3};
  const Function f = chain.curved(normals(chain.size, 1));
};
INSTANTIATE_TEST_SUITE_P(Memory, Invariance, testing::Values(0, PETSC_DEFAULT));

TEST_P(Invariance, PowersOfTwoGiveTheSameStepsWithAnyTermAndMetric) {
  for (int index = 0; index <= static_cast<int>(Kind::totalVariation); ++index) {
    const auto kind = static_cast<Kind>(index);
    for (const std::string pc : {"none", "jacobi", "sor"}) {
      if ((pc == "sor" && kind > Kind::elasticNet) || (pc != "none" && kind == Kind::l12)) continue;
      const auto points = [&](double factor, double unit, double ofMetric) {
        const Entries units(chain.size, unit);
        Job job(inUnits(f, units, factor), times(normals(chain.size, 2 + index), units));
        setTerm(job, kind, factor, unit);
        const Owned<Mat> metric = chain.matrix();
        A2GD_CALL(MatScale(metric, ofMetric));
        A2GD_CALL(TaoA2GDSetMetric(job.tao, metric));
        std::vector<Entries> all =
            pointsOf(job.with(memory() + "-tao_max_it 25 -tao_a2gd_pc_type " + pc));
        for (Entries& point : all) point = over(point, units);
        return all;
      };
      const std::vector<Entries> expected = points(1, 1, 1);
      RandomStream random(5, index);
      const auto power = [&] {
        return std::ldexp(1, static_cast<int>(100 * random.uniform()) - 50);
      };
      const double factor = power(), unit = power();
      // The root of an odd power is rounded, so only an even one can give the same bits.
      EXPECT_TRUE(points(factor, unit, std::pow(power(), 2)) == expected) << index << ' ' << pc;
      const std::vector<Entries> odd = points(factor, unit, 0x1p-31);
      ASSERT_EQ(odd.size(), expected.size()) << index << ' ' << pc;
      EXPECT_LT(distance(odd.back(), expected.back()), 1e-6) << index << ' ' << pc;
    }
  }
}

TEST_P(Invariance, MeasuredUnitsScaleExactlyToo) {
  for (const std::size_t size : {6, 80}) {
    const Function g = Chain{size, 0.5}.curved(normals(size, 1));
    const auto points = [&](double factor, double unit) {
      const Entries common(size, unit), units = times(randomUnits(size, 5, 3), common);
      Entries start = times(normals(size, 2), units);
      start[1] = 0;
      Job job(inUnits(g, units, factor), start);
      std::vector<Entries> all = pointsOf(job.with(memory() + "-tao_max_it 20"));
      for (Entries& point : all) point = over(point, common);
      return all;
    };
    EXPECT_TRUE(points(0x1p-37, 0x1p21) == points(1, 1)) << size;
  }
}

TEST_P(Invariance, AnOffsetChangesNothingAboveItsRounding) {
  for (const Entries& start : {normals(chain.size, 2), Entries(chain.size)}) {
    for (const Kind kind : {Kind::none, Kind::bounds, Kind::groupLasso}) {
      const auto points = [&](double offset) {
        Job job(inUnits(f, Entries(chain.size, 1), 1, offset), start);
        setTerm(job, kind, 1, 1);
        return pointsOf(job.with(memory() + "-tao_max_it 12"));
      };
      const std::vector<Entries> expected = points(0);
      for (const double offset : {-valueOf(f, start), 1e3, -1e5}) {
        const std::vector<Entries> shifted = points(offset);
        ASSERT_EQ(shifted.size(), expected.size()) << offset;
        EXPECT_LT(distance(shifted.back(), expected.back()), 1e-4) << offset;
      }
    }
  }
}

TEST(MixedUnits, AreFoundAtEverySize) {
  for (const std::size_t size : {2, 9, 150, 2500}) {
    const Entries minimiser = normals(size, 1);
    const Function f = Chain{size, 0.05}.curved(minimiser);
    const Entries twoFields = tabulate(size, [](std::size_t i) { return i % 2 ? 1e5 : 1e-5; });
    for (const Entries& start : {normals(size, 2), Entries(size)}) {
      const auto count = [&](const Entries& units) {
        Job job(inUnits(f, units), times(start, units));
        EXPECT_GT(job.withDefaultTolerances().solve(), 0) << size;
        EXPECT_LT(distance(over(job.solution(), units), minimiser), 1e-5 * length(minimiser))
            << size;
        return job.calls;
      };
      const int most = 2 * count(Entries(size, 1)) + 40;
      EXPECT_LE(count(randomUnits(size, 6, 3)), most) << size;
      EXPECT_LE(count(twoFields), most) << size;
    }
  }
}

TEST(MixedUnits, OneUnknownAmongManyIsNotOverlooked) {
  const Entries minimiser = normals(500, 1);
  Entries units(minimiser.size(), 1);
  units[77] = 1e9;
  Job job(inUnits(Chain{500, 1}.curved(minimiser), units), Entries(500));
  EXPECT_GT(job.withDefaultTolerances().solve(), 0);
  EXPECT_LT(distance(over(job.solution(), units), minimiser), 1e-5);
}

TEST(MixedUnits, ALocalLoadIsNotMistakenForThem) {
  const Chain chain{300, 0.01};
  const Entries bump =
      tabulate(300, [](std::size_t i) { return std::exp(-std::pow(double(i) - 99, 2) / 99); });
  Job job(chain.quadratic(bump), Entries(300)), euclidean(job.function, Entries(300));
  EXPECT_GT(job.solve(), 0);
  EXPECT_GT(euclidean.with("-tao_a2gd_l0 1").solve(), 0);  // which turns the surveys off
  EXPECT_LE(job.calls, euclidean.calls + 5);
}

TEST(MixedUnits, AFarStartOnAnExponentialIsNotMistakenForThem) {
  const Function steep = summed([](double x, double& slope) {
    slope = std::sinh(x);
    return std::cosh(x);
  });
  for (const std::size_t size : {4, 100}) {
    Job job(steep, tabulate(size, [](std::size_t i) { return i == 3 ? 50 : double(i % 7); }));
    EXPECT_GT(job.with("-tao_gttol 0 -tao_gatol 1e-8").solve(), 0);
    EXPECT_LT(job.calls, 120);
  }
}

TEST(MixedUnits, ProbesKeepToTheBoundsAndTheLimits) {
  const Entries units = randomUnits(70, 4, 1), upper = times(Entries(70, 0.5), units);
  const Function f = inUnits(Chain{70, 0.5}.curved(normals(70, 1)), units);
  Job job(f, Entries(70));
  job.bound(Entries(70), upper);
  for (const Entries& point : pointsOf(job)) {
    for (std::size_t i = 0; i < 70; ++i) ASSERT_TRUE(point[i] >= 0 && point[i] <= upper[i]);
  }
  EXPECT_TRUE(hasSucceeded(job));

  Job limited(f, Entries(70));
  const auto points = pointsOf(limited.with("-tao_max_funcs 4 -tao_a2gd_max_step 1e-5"));
  EXPECT_EQ(points.size(), 4U);
  for (const Entries& point : points) EXPECT_LE(length(point), 1e-5);
}

TEST(MixedUnits, AMetricThatUndoesThemUndoesTheirCost) {
  for (const std::size_t size : {100, 2100}) {
    const Entries minimiser = normals(size, 1);
    const auto count = [&](double decades) {
      const Entries units = randomUnits(size, decades, 2);
      Job job(inUnits(Chain{size, 0.1}.curved(minimiser), units), times(Entries(size, 0.5), units));
      job.withDefaultTolerances();
      A2GD_CALL(
          TaoA2GDSetMetric(job.tao, diagonalMatrix(over(over(Entries(size, 1), units), units))));
      EXPECT_GT(job.with("-tao_a2gd_pc_type jacobi").solve(), 0);
      EXPECT_LT(distance(over(job.solution(), units), minimiser), 1e-5);
      return job.calls;
    };
    EXPECT_LE(count(10), 1.2 * count(0)) << size;
  }
}

// The energy of these ions has no lower bound: a pair that gets closer than 0.6 collapses.
TEST(FirstSteps, StayInTheBasinOfTheStart) {
  constexpr std::size_t kIons = 8;
  const auto corner = [](std::size_t ion, std::size_t axis) { return (ion >> axis) % 2; };
  const Function energy = [&](const Entries& x, Entries& gradient) {
    double value = 0;
    for (std::size_t i = 0; i < kIons; ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        const Entries d = tabulate(3, [&](std::size_t k) { return x[3 * i + k] - x[3 * j + k]; });
        const bool unlike = (corner(i ^ j, 0) + corner(i ^ j, 1) + corner(i ^ j, 2)) % 2;
        const double r = length(d), wall = 1200 * std::exp(-r / 0.31);
        const double charges = (unlike ? -14.4 : 14.4) / r, dispersion = 10 / std::pow(r, 6);
        value += wall - dispersion + charges;
        const double slope = -wall / 0.31 + (6 * dispersion - charges) / r;
        for (std::size_t k = 0; k < 3; ++k) {
          gradient[3 * i + k] += slope * d[k] / r;
          gradient[3 * j + k] -= slope * d[k] / r;
        }
      }
    }
    return value;
  };
  const auto relaxed = [&](double origin, double jitter, std::uint64_t seed) {
    Job job(energy, tabulate(3 * kIons, [&](std::size_t i) {
              return origin + 2.6 * double(corner(i / 3, i % 3)) +
                     jitter * RandomStream(seed, i).normal();
            }));
    EXPECT_GT(job.withDefaultTolerances().solve(), 0);
    return job.objective;
  };
  const double cube = relaxed(-1.3, 0, 0);
  for (std::uint64_t seed = 0; seed < 9; ++seed) {
    EXPECT_NEAR(relaxed(20.0 * double(seed % 3), 0.25, seed), cube, 1e-6) << seed;
  }
}

}  // namespace
}  // namespace a2gd::test
