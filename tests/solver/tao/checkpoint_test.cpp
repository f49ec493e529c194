// Solves that stop, and go on in another Tao from a file.
#include "solver/tao/checkpoint_fixture.hpp"

namespace a2gd::test {
namespace {

TEST_F(Checkpoint, AResumedSolveTakesTheStepsOfAnUnbrokenOne) {
  for (const std::string options :
       {"1", "-tao_a2gd_memory 0", "-tao_a2gd_variant paper -tao_a2gd_warmup_type adgd",
        "-tao_a2gd_prox_lambda 0.05 -tao_a2gd_prox_lower -0.5 -tao_a2gd_pc_type jacobi",
        "-tao_a2gd_prox l12 -tao_a2gd_prox_lambda 0.1", "-tao_a2gd_pc_type sor",
        "-tao_a2gd_pc_type sor -tao_a2gd_prox_upper 0.5 -tao_gttol 1e-10"}) {
    const auto solve = [&](const std::string& more, int& calls) {
      Job job(f, zeros);
      const Owned<Mat> hessian = chain.matrix();
      A2GD_CALL(TaoSetHessian(job.tao, hessian, hessian, hessianOfCurved, this));
      job.with(concat("-tao_gttol 1e-6 ", options, ' ', more)).solve();
      calls += job.calls;
      return job.solution();
    };
    int unbroken = 0;
    const Entries expected = solve("", unbroken);
    for (const int cut : {2, 11}) {
      removeFile();
      int calls = 0;
      EXPECT_NE(solve(concat(saving(), "-tao_max_it ", cut), calls), expected);
      EXPECT_EQ(solve(saving(), calls), expected) << options << " at " << cut;
      EXPECT_LE(calls, unbroken + 2) << options;
    }
  }
}

TEST_F(Checkpoint, PairsInSinglePrecisionComeBackExactly) {
  const std::size_t size = 4500;
  const Function large = [](const Entries& x, Entries& gradient) {
    double value = 0;
    for (std::size_t i = 0; i < x.size(); ++i) {
      const double weight = i % 1000 == 0 ? 1e40 : 1e37 * double(1 + i % 50);
      value += weight * std::cosh(x[i]);
      gradient[i] = weight * std::sinh(x[i]);
    }
    return value;
  };
  const Entries start = normals(size, 1);
  Job whole(large, start), first(large, start), second(large, start);
  EXPECT_GT(whole.solve(), 0);
  removeFile();
  first.with(saving() + "-tao_max_it 21").solve();
  second.with(saving()).solve();
  EXPECT_EQ(second.solution(), whole.solution());
}

TEST_F(Checkpoint, OneFromAnIntervalServesOnOtherRanksAndSettings) {
  Job whole(f, zeros);
  whole.solve();
  removeFile();
  onRoot(PETSC_COMM_WORLD, [&] {
    Job killed(f, zeros, PETSC_COMM_SELF);
    killed.function = [&](const Entries& x, Entries& gradient) {
      return killed.calls < 20 ? f(x, gradient) : throw Error("killed");
    };
    EXPECT_EQ(killed.with(saving() + "-tao_a2gd_checkpoint_interval 0").solveError(), "killed");
  });
  for (const char* options : {"1", "-tao_a2gd_memory 3", "-tao_type adproxgd"}) {
    Job job(f, zeros);
    EXPECT_GT(job.with(concat(options, " -tao_a2gd_resume ", path)).solve(), 0);
    EXPECT_NEAR(job.statistics().initial_residual, length(gradientOf(f, zeros)), 1e-12);
    EXPECT_LT(distance(job.solution(), minimiser), 1e-5);
    if (!*options) {
      EXPECT_LE(job.calls, whole.calls - 15);
    }
  }
}

TEST_F(Checkpoint, OneFromASecondSolveWaitsForIt) {
  const auto run = [&](int limit) {
    Job job(chain.curved(Entries(chain.size, 1)), zeros);
    EXPECT_GT(inNewRun(job).solve(), 0);
    job.function = f;
    job.calls = 0;
    A2GD_CALL(TaoSetMaximumIterations(job.tao, limit));
    job.solve();
    return job.calls;
  };
  removeFile();
  const int unbroken = run(1000);
  removeFile();
  const int first = run(15);
  EXPECT_EQ(first + run(1000), unbroken + 1);
}

// Each file was written by the first release with its format. Never write them again.
TEST_F(Checkpoint, EveryFormatStillResumes) {
  const std::vector<std::pair<std::string, std::string>> optionsOfFile{
      {"1", "-tao_a2gd_prox_upper 0.5"},
      {"1_smooth", ""},
      {"1_accelerated", "-tao_a2gd_memory 0"},
      {"1_paper", "-tao_a2gd_variant paper"},
      {"1_l1_jacobi", "-tao_a2gd_prox_lambda 0.05 -tao_a2gd_pc_type jacobi"},
      {"1_sum", "-tao_a2gd_prox_sum 1"},
      {"1_sor", "-tao_a2gd_pc_type sor"},
      {"1_bounds_sor", "-tao_a2gd_prox_upper 0.5 -tao_a2gd_pc_type sor"},
      {"2", "-tao_a2gd_prox_upper 0.5"}};
  for (const auto& [name, options] : optionsOfFile) {
    SCOPED_TRACE(name);
    Job job(f, zeros), whole(f, zeros);
    const Owned<Mat> hessian = chain.matrix();
    for (const Job* each : {&job, &whole})
      A2GD_CALL(TaoSetHessian(each->tao, hessian, hessian, hessianOfCurved, this));
    job.with(concat(options, " -tao_a2gd_resume ",
                    sourcePath("tests/solver/checkpoint/format_" + name + ".checkpoint")));
    double saved = 0;
    job.watch([&] {
      if (job.statistics().evaluations <= 2) saved = distance(job.solution(), zeros);
    });
    EXPECT_GT(job.solve(), 0);
    EXPECT_GT(whole.with(options).solve(), 0);
    EXPECT_GT(saved, 1);
    EXPECT_LT(distance(job.solution(), whole.solution()), 1e-5);
    // A clean start from the saved x would warm up, or begin with no pairs.
    PetscInt warmupSteps = 0;
    A2GD_CALL(TaoA2GDGetStepCounts(job.tao, &warmupSteps, nullptr, nullptr));
    EXPECT_EQ(warmupSteps, 0);
    if (name.size() == 1 || name == "1_smooth") {
      EXPECT_LE(job.calls, whole.calls - 10);
    }
  }
}

TEST_F(Checkpoint, OneThatDoesNotFitIsRefusedAndLeftAlone) {
  removeFile();
  Job(f, zeros).with(saving() + "-tao_max_it 5").solve();
  const std::string good = content();
  const auto errorFor = [&](const std::string& text, const Function& function, const Entries& start,
                            const std::string& options = "") {
    onRoot(PETSC_COMM_WORLD, [&] { scratch.write("state", text); });
    Job job(function, start);
    std::string message = inNewRun(job, options).solveError();
    EXPECT_EQ(content(), text);
    EXPECT_EQ(job.solution(), start);
    return message;
  };
  EXPECT_CONTAINS(errorFor(good, chain.curved(zeros), zeros), "another problem");
  EXPECT_CONTAINS(errorFor(good, Chain{7}.curved(Entries(7)), Entries(7)), "20 unknowns and not 7");
  EXPECT_CONTAINS(errorFor(good, f, zeros, "-tao_a2gd_prox_lambda 1"), "another proximal term");
  EXPECT_CONTAINS(errorFor(good, f, zeros, "-tao_a2gd_prox_upper 0.1"), "another problem");
  for (const std::size_t kept : {std::size_t{18}, std::size_t{200}, good.size() - 1}) {
    EXPECT_CONTAINS(errorFor(good.substr(0, kept), f, zeros), "truncated");
  }
  for (const std::size_t place : {std::size_t{200}, good.size() - 8}) {
    std::string damaged = good;
    damaged[place] ^= 1;
    EXPECT_CONTAINS(errorFor(damaged, f, zeros), "damaged");
  }
  const std::size_t last = good.size() - 16;  // the last entry of the last vector
  std::string flipped = good, swapped = good;
  flipped[last] ^= '\x80';
  std::swap_ranges(&swapped[last - 8], &swapped[last], &swapped[last]);
  EXPECT_CONTAINS(errorFor(flipped, f, zeros), "damaged");
  EXPECT_CONTAINS(errorFor(swapped, f, zeros), "damaged");
  EXPECT_CONTAINS(errorFor("A2GD checkpoint 3 0 0\n", f, zeros), "newer");
  EXPECT_CONTAINS(errorFor("x,y\n1,2\n", f, zeros), "not a checkpoint");
  EXPECT_CONTAINS(Job(f, zeros).with("-tao_a2gd_checkpoint /no/such/folder/state").solveError(),
                  "cannot write");
}

}  // namespace
}  // namespace a2gd::test
