// Bounds and kinks under a PC.
#include "solver/metric/membrane.hpp"

namespace a2gd::test {
namespace {

constexpr double kCeiling = 0.3;

/// The start lies on the ceiling, which must give up most of its contact.
int countUnderCeiling(std::size_t side, const std::string& options, MatType type = nullptr) {
  const Membrane membrane{{side, side}};
  Job job(membrane.energy(), Entries(membrane.size(), kCeiling));
  if (type) {
    Owned<Mat> matrix;
    A2GD_CALL(MatConvert(membrane.laplacian(), type, MAT_INITIAL_MATRIX, matrix.out()));
    setConstantHessian(job, matrix);
  }
  EXPECT_GT(job.with(concat(options, " -tao_a2gd_prox_upper ", kCeiling)).solve(), 0) << options;
  const Entries x = job.solution(), gradient = gradientOf(job.function, x);
  const Entries residual = tabulate(x.size(), [&](std::size_t i) {
    return x[i] < kCeiling ? gradient[i] : std::max(gradient[i], 0.0);
  });
  EXPECT_LT(length(residual), 1e-6) << options;
  EXPECT_EQ(*std::max_element(x.begin(), x.end()), kCeiling);
  return job.calls;
}

TEST(Contact, TheCountHardlyGrowsWithTheMesh) {
  EXPECT_LE(countUnderCeiling(120, ""), 1.6 * countUnderCeiling(40, ""));
  EXPECT_LE(countUnderCeiling(75, "-tao_a2gd_pc_type gamg", MATAIJ),
            2 * countUnderCeiling(25, "-tao_a2gd_pc_type gamg", MATAIJ));
}

// Entries that have only just been lifted must not be driven through the ceiling again.
TEST(Contact, NorOnAFineChainOrWithRoughCoefficients) {
  for (const Membrane& membrane :
       {Membrane{{3000}}, Membrane{{9000}}, Membrane{{150, 150}, 50, 1}}) {
    Job job(membrane.energy(), membrane.zeros());
    EXPECT_GT(job.with(concat("-tao_gttol 1e-6 -tao_a2gd_prox_upper ", kCeiling)).solve(), 0);
    EXPECT_LE(job.calls, 55) << membrane.size();
  }
}

TEST(Contact, AStepThatIsClippedComesWithinReach) {
  const Function valley = [](const Entries& x, Entries& gradient) {
    double value = 1;
    gradient[0] = 0;
    for (std::size_t i = 1; i < x.size(); ++i) {
      const double bend = x[i] - x[i - 1] * x[i - 1];
      value += 100 * bend * bend + (x[i] - 1) * (x[i] - 1);
      gradient[i - 1] -= 400 * bend * x[i - 1];
      gradient[i] = 200 * bend + 2 * (x[i] - 1);
    }
    return value;
  };
  for (const std::size_t n : {400, 700, 1000}) {
    Job job(valley, tabulate(n, [n](std::size_t i) { return double(i + 1) / double(n + 1); }));
    job.with("-tao_gttol 1e-6 -tao_a2gd_prox_lower 0.2 -tao_a2gd_prox_upper 0.5");
    EXPECT_GT(job.solve(), 0) << job.diagnosis();
  }
}

TEST(Contact, ABlockMatrixTakesSor) {
  EXPECT_LE(countUnderCeiling(20, "-tao_a2gd_pc_type sor", MATBAIJ), 80);
}

TEST(Contact, NorDoesItUnderL1) {
  const auto count = [](std::size_t side) {
    const Membrane membrane{{side, side}};
    const double lambda = 9 * membrane.area();
    Job job(membrane.energy(), membrane.zeros());
    A2GD_CALL(TaoA2GDSetL1(job.tao, lambda, nullptr));
    EXPECT_GT(job.solve(), 0);
    const Entries x = job.solution(), gradient = gradientOf(job.function, x);
    const Entries residual = tabulate(x.size(), [&](std::size_t i) {
      return x[i] == 0 ? std::max(0.0, std::abs(gradient[i]) - lambda)
                       : gradient[i] + std::copysign(lambda, x[i]);
    });
    EXPECT_LT(length(residual), 1e-8);
    EXPECT_GT(std::count(x.begin(), x.end(), 0), side * side / 10);
    return job.calls;
  };
  EXPECT_LE(count(120), 1.6 * count(40));
}

}  // namespace
}  // namespace a2gd::test
