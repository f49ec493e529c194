// Solves with a prox that is only as accurate as it is asked to be, or less.
#include "solver/terms/cases.hpp"

namespace a2gd::test {
namespace {

/// Projects on {0 <= x <= 1, sum x = 7} by bisection.
struct Bisection {
  static PetscErrorCode prox(Tao tao, Vec w, PetscReal, Vec x, void* context) {
    return guard(PETSC_COMM_SELF, __func__, [&] {
      auto& self = *static_cast<Bisection*>(context);
      PetscReal tolerance = 0;
      A2GD_CALL(TaoA2GDGetProxTolerance(tao, &tolerance));
      self.tolerances.push_back(tolerance);
      const Entries from = gather(w);
      const auto shifted = [&](double by) {
        return tabulate(from.size(),
                        [&](std::size_t i) { return std::clamp(from[i] - by, 0.0, 1.0); });
      };
      double low = -length(from) - 1, high = -low;
      const auto error = [&] { return distance(shifted(low), shifted(high)); };
      for (int k = 0; k < 70 && error() > std::max(tolerance, self.leastError); ++k) {
        const double middle = (low + high) / 2;
        (inner(shifted(middle), Entries(from.size(), 1)) > 7 ? low : high) = middle;
      }
      scatter(shifted((low + high) / 2), x);
      if (self.reportsError) A2GD_CALL(TaoA2GDSetProxError(tao, error()));
    });
  }

  bool reportsError = false;
  double leastError = 0;
  Entries tolerances{};
};

class InexactProx : public testing::TestWithParam<bool> {
 protected:
  void SetUp() override {
    Job exact(h, Entries(chain.size));
    ASSERT_GT(exact
                  .with("-tao_a2gd_prox_sum 7 -tao_a2gd_prox_lower 0 -tao_a2gd_prox_upper 1 "
                        "-tao_gttol 1e-11")
                  .solve(),
              0);
    minimiser = exact.solution();
    A2GD_CALL(TaoA2GDSetProx(job.tao, Bisection::prox, nullptr, &bisection));
  }

  const Chain chain{20, 0.1, 4};
  const Function h = chain.curved(uniforms(chain.size, 1, -0.5, 1.5));
  Job job{h, Entries(chain.size)};
  Bisection bisection{GetParam()};
  Entries minimiser;
};
INSTANTIATE_TEST_SUITE_P(ReportingItsError, InexactProx, testing::Bool());

TEST_P(InexactProx, IsAskedForLittleAtFirstAndEnoughInTheEnd) {
  ASSERT_GT(job.solve(), 0) << job.diagnosis();
  EXPECT_LT(distance(job.solution(), minimiser), 1e-5);
  EXPECT_GT(*std::max_element(bisection.tolerances.begin(), bisection.tolerances.end()), 1e-2);
  EXPECT_LT(bisection.tolerances.back(), 1e-6);
  EXPECT_LT(job.calls, 150);
}

TEST_P(InexactProx, IsNamedSoonIfItCannotDeliver) {
  bisection.leastError = 1e-4;
  EXPECT_LT(job.solve(), 0);
  EXPECT_NE(job.diagnosis().find("prox"), std::string::npos) << job.diagnosis();
  EXPECT_LT(distance(job.solution(), minimiser), 3e-2);
  EXPECT_LT(job.calls, 250);
}

/// In denoising, a step of length 1 leaves no residual, however loose the prox was.
TEST(InexactTotalVariation, DoesNotFakeConvergenceInAnyNormOrMetric) {
  const Entries noisy = normals(40, 1);
  for (const double scale : {1.0, 1e8, 1e-8}) {
    const Function h = scaledBy(scale, [&](const Entries& x, Entries& gradient) {
      gradient = minus(x, noisy);
      return inner(gradient, gradient) / 2;
    });
    for (const bool hasNorm : {false, true}) {
      Job job(h, Entries(noisy.size()));
      Owned<Mat> hessian;
      A2GD_CALL(MatCreateConstantDiagonal(PETSC_COMM_WORLD, localSize(job.x), localSize(job.x), 40,
                                          40, scale, hessian.out()));
      A2GD_CALL(TaoA2GDSetMetric(job.tao, hessian));
      if (hasNorm) A2GD_CALL(TaoSetGradientNorm(job.tao, hessian));
      A2GD_CALL(TaoA2GDSetTotalVariation(job.tao, 2 * scale, matrixOf(pathDifferences(40), job.x),
                                         1, nullptr));
      ASSERT_GT(job.with("-tao_a2gd_pc_type jacobi").solve(), 0)
          << scale << ": " << job.diagnosis();
      expectPathSubgradient(minus(noisy, job.solution()), job.solution(), 2, 1e-6);
    }
  }
}

}  // namespace
}  // namespace a2gd::test
