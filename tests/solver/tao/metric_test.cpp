#include "solver/fixture.hpp"

namespace a2gd::test {
namespace {

class Metric : public WithAndWithoutMemory {
 protected:
  /// An exact solve on any number of ranks, with PETSc alone.
  static std::string exact() {
    return sizeOf(PETSC_COMM_WORLD) == 1
               ? "-tao_a2gd_pc_type cholesky "
               : "-tao_a2gd_pc_type redundant -tao_a2gd_redundant_pc_type cholesky ";
  }

  static PetscErrorCode countHessians(Tao, Vec, Mat, Mat, void* count) {
    ++*static_cast<int*>(count);
    return PETSC_SUCCESS;
  }

  const Chain chain{24, 0.2, 1e3};
  const Entries minimiser = normals(chain.size, 1);
  const Function f = chain.quadratic(minimiser);
  const Entries zeros = Entries(chain.size);
};
INSTANTIATE_TEST_SUITE_P(Memory, Metric, testing::Values(0, 5));

TEST_P(Metric, APreconditionerUndoesBadScaling) {
  const std::vector<std::pair<std::string, int>> mostEvaluations{
      {"-tao_a2gd_pc_type jacobi", 150},
      {"-tao_a2gd_pc_type bjacobi -tao_a2gd_sub_pc_type icc", 90},
      {exact(), 5}};
  for (const auto& [options, most] : mostEvaluations) {
    Job job(f, zeros);
    A2GD_CALL(TaoA2GDSetMetric(job.tao, chain.matrix()));
    EXPECT_GT(job.with(memory() + options).solve(), 0);
    EXPECT_LE(job.calls, most) << options;
    EXPECT_LT(distance(job.solution(), minimiser), 1e-2);
    EXPECT_NEAR(job.residual, length(gradientOf(f, job.solution())), 1e-12 * job.residual);
    job.expectConsistent();
  }
}

// In the variables u = M^(1/2) x the metric is Euclidean, so both runs must take the same steps.
// The tuned variant also limits their Euclidean length.
TEST_P(Metric, EqualsAChangeOfVariables) {
  const Entries root =
      tabulate(chain.size, [&](std::size_t i) { return std::sqrt(2.2) * chain.scale(i); });
  const auto divided = [&](const Entries& u) {
    return tabulate(u.size(), [&](std::size_t i) { return u[i] / root[i]; });
  };
  const std::string options =
      memory() + "-tao_a2gd_variant paper -tao_a2gd_l0 2 -tao_a2gd_warmup_steps 2 -tao_max_it 18 ";
  Job changed(
      [&](const Entries& u, Entries& gradient) {
        const double value = f(divided(u), gradient);
        gradient = divided(gradient);
        return value;
      },
      zeros);
  changed.with(options).solve();
  Job job(f, zeros);
  A2GD_CALL(TaoA2GDSetMetric(job.tao, chain.matrix()));
  job.with(options + "-tao_a2gd_pc_type jacobi").solve();
  EXPECT_EQ(job.calls, changed.calls);
  EXPECT_LT(distance(job.solution(), divided(changed.solution())), 1e-6);
}

TEST_P(Metric, IsAppliedOnceAnEvaluation) {
  Job job(Chain{24, 0.2}.curved(minimiser), zeros);
  A2GD_CALL(TaoA2GDSetMetric(job.tao, chain.matrix()));
  PC pc = nullptr;
  A2GD_CALL(TaoA2GDGetPC(job.tao, &pc));
  static int applications = 0;
  applications = 0;
  A2GD_CALL(PCSetType(pc, PCSHELL));
  A2GD_CALL(PCShellSetApply(pc, [](PC, Vec in, Vec out) {
    ++applications;
    return VecCopy(in, out);
  }));
  EXPECT_GT(job.with(memory()).solve(), 0);
  EXPECT_EQ(applications, job.calls);
}

TEST_P(Metric, ComesFromTheHessianAndIsRefreshedOnRequest) {
  const Chain mild{24, 0.02, 3};
  for (const bool refreshes : {false, true}) {
    Job job(mild.curved(minimiser), zeros);
    int hessians = 0;
    const Owned<Mat> hessian = mild.matrix();
    A2GD_CALL(TaoSetHessian(job.tao, hessian, hessian, countHessians, &hessians));
    A2GD_CALL(TaoA2GDSetMetricRefresh(job.tao, refreshes ? PETSC_TRUE : PETSC_FALSE, 3));
    EXPECT_GT(job.with(memory() + "-tao_a2gd_pc_type jacobi").solve(), 0);
    EXPECT_LT(distance(job.solution(), minimiser), 1e-4);
    EXPECT_EQ(hessians > 1, refreshes);
    EXPECT_LE(hessians, 1 + job.statistics().restarts);
  }
}

TEST_P(Metric, ConvergenceIsJudgedInTheGradientNormOfTheTao) {
  const Chain norm{24, 5};
  Job job(Chain{24, 0.2}.curved(minimiser), zeros);
  A2GD_CALL(TaoSetGradientNorm(job.tao, norm.matrix()));
  EXPECT_GT(job.with(memory() + "-tao_gttol 0 -tao_gatol 1e-5").solve(), 0);
  const Entries gradient = gradientOf(job.function, job.solution());
  EXPECT_NEAR(job.residual, std::sqrt(inner(gradient, norm.times(gradient))), 1e-15);
  EXPECT_LE(job.residual, 1e-5);
  PetscReal value = 0, residual = 0;
  A2GD_CALL(TaoA2GDComputeResidual(job.tao, job.x, vecOf(gradient), &value, &residual));
  EXPECT_EQ(residual, job.residual);
}

TEST_P(Metric, AnyPcServesUnderBoundsAndL1) {
  const Chain laplacian{60};
  const Function h =
      laplacian.quadratic(tabulate(60, [](std::size_t i) { return std::sin(i / 6.); }));
  for (const char* term : {"-tao_a2gd_prox_lower -0.5 ", "-tao_a2gd_prox_lambda 0.002 "}) {
    Job euclidean(h, Entries(60)), job(h, Entries(60));
    A2GD_CALL(TaoA2GDSetMetric(job.tao, laplacian.matrix()));
    EXPECT_GT(euclidean.with(memory() + term).solve(), 0);
    EXPECT_GT(job.with(memory() + term + exact()).solve(), 0);
    EXPECT_LT(distance(job.solution(), euclidean.solution()), 1e-5);
    EXPECT_LT(job.calls, euclidean.calls * (GetParam() > 0 ? 0.7 : 1.6)) << term;
  }
}

TEST_P(Metric, TheTunedVariantRebuildsItAndSurvivesAnIndefiniteHessian) {
  const Function wavy = summed([](double x, double& slope) {
    slope = x + 2 * std::sin(x);
    return x * x / 2 - 2 * std::cos(x);
  });
  static int hessians = 0;
  hessians = 0;
  const auto indefinite = [](Tao, Vec, Mat hessian, Mat, void*) {
    return MatShift(hessian, ++hessians <= 2 ? -1.5 : 0);
  };
  Job job(wavy, tabulate(24, [](std::size_t i) { return 0.4 * double(i); }));
  const Owned<Mat> hessian = Chain{24, 0.01}.matrix();
  A2GD_CALL(TaoSetHessian(job.tao, hessian, hessian, indefinite, nullptr));
  EXPECT_GT(job.with(memory() + exact()).solve(), 0);
  EXPECT_EQ(hessians > 1, GetParam() > 0);
}

TEST_P(Metric, ANullSpaceIsLeftAlone) {
  const Chain dirichlet{24};
  const Owned<Mat> neumann = dirichlet.matrix();
  for (const PetscInt end : {0, 23}) A2GD_CALL(MatSetValue(neumann, end, end, 1, INSERT_VALUES));
  A2GD_CALL(MatAssemblyBegin(neumann, MAT_FINAL_ASSEMBLY));
  A2GD_CALL(MatAssemblyEnd(neumann, MAT_FINAL_ASSEMBLY));
  Owned<MatNullSpace> constants;
  A2GD_CALL(MatNullSpaceCreate(PETSC_COMM_WORLD, PETSC_TRUE, 0, nullptr, constants.out()));
  A2GD_CALL(MatSetNullSpace(neumann, constants));
  const Function energy = [&](const Entries& x, Entries& gradient) {
    const Entries error = minus(x, minimiser);
    gradient = dirichlet.times(error);
    gradient.front() -= error.front();
    gradient.back() -= error.back();
    return inner(error, gradient) / 2;
  };
  for (const char* type : {"-tao_a2gd_pc_type jacobi", "-tao_a2gd_pc_type sor"}) {
    Job job(energy, zeros);
    A2GD_CALL(TaoA2GDSetMetric(job.tao, neumann));
    EXPECT_GT(job.with(memory() + type).solve(), 0);
    const Entries ones(24, 1), error = minus(job.solution(), minimiser);
    EXPECT_NEAR(inner(job.solution(), ones), 0, 1e-9) << type;
    EXPECT_LT(distance(error, Entries(24, error[0])), 1e-4) << type;
  }
}

TEST_P(Metric, AnAsymmetricPcIsPointedOut) {
  for (const bool isSymmetric : {true, false}) {
    Job job(f, zeros);
    A2GD_CALL(TaoA2GDSetMetric(job.tao, chain.matrix()));
    job.with(concat(memory(), "-tao_max_it 4 -tao_a2gd_pc_type sor -tao_a2gd_pc_sor_local_",
                    isSymmetric ? "symmetric" : "forward"));
    testing::internal::CaptureStderr();
    job.solve();
    const bool warned =
        testing::internal::GetCapturedStderr().find("symmetric PC") != std::string::npos;
    EXPECT_EQ(warned, !isSymmetric && rankOf(PETSC_COMM_WORLD) == 0);
  }
}

TEST_P(Metric, OneThatCannotServeIsRefused) {
  const auto errorWith = [&](Mat matrix, const std::string& options) {
    Job job(f, zeros);
    A2GD_CALL(TaoA2GDSetMetric(job.tao, matrix));
    return job.with(memory() + options).solveError();
  };
  EXPECT_CONTAINS(errorWith(nullptr, "-tao_a2gd_pc_type jacobi"), "needs a matrix");
  EXPECT_CONTAINS(errorWith(Chain{40}.matrix(), "-tao_a2gd_pc_type jacobi"), "does not match");
  EXPECT_CONTAINS(errorWith(Chain{24, -3}.matrix(), "-tao_a2gd_pc_type jacobi"),
                  "not positive definite");
  EXPECT_CONTAINS(errorWith(Chain{24, -1.3}.matrix(), exact()), "not positive definite");
  EXPECT_CONTAINS(errorWith(chain.matrix(),
                            "-tao_a2gd_pc_type jacobi -tao_a2gd_prox l12 -tao_a2gd_prox_lambda 1"),
                  "cannot be combined");
}

}  // namespace
}  // namespace a2gd::test
