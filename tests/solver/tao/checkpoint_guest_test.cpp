// Checkpoints in programs that know nothing of them, and on awkward file systems.
#include <petscdmda.h>
#include <sys/resource.h>

#include <csignal>
#include <numeric>

#include "solver/tao/checkpoint_fixture.hpp"
#include "solver/tao/sum_constraint.hpp"

namespace a2gd::test {
namespace {

namespace fs = std::filesystem;

/// Gives the files another name, of which this process knows nothing, as in a new run.
std::string renamed(const std::string& path) {
  onRoot(PETSC_COMM_WORLD,
         [&] { fs::copy(fs::path(path).parent_path(), fs::path(path).parent_path() / "next"); });
  return fs::path(path).parent_path() / "next" / fs::path(path).filename();
}

void forbidSteps(Job& job) {
  job.watch([&job] { A2GD_CALL(TaoSetConvergedReason(job.tao, TAO_DIVERGED_USER)); });
}

TEST_F(Checkpoint, EachTaoHasItsOwnFile) {
  const int rank = rankOf(PETSC_COMM_WORLD);
  struct Solve {
    MPI_Comm comm;
    double shift, start;
  };
  // The third differs from the second in its start alone.
  const std::array<Solve, 4> solves{{{PETSC_COMM_WORLD, 0, 0},
                                     {PETSC_COMM_WORLD, 1, 0},
                                     {PETSC_COMM_WORLD, 1, 3},
                                     {PETSC_COMM_SELF, 2.0 + rank, 0}}};
  const auto run = [&](const std::string& options) {
    std::vector<std::pair<Entries, PetscInt>> results;
    for (const Solve& solve : solves) {
      Job job(chain.curved(Entries(chain.size, solve.shift + 0.5)),
              Entries(chain.size, solve.start), solve.comm);
      job.with(options).solve();
      results.emplace_back(job.solution(), job.iterations);
    }
    checkMpi(MPI_Barrier(PETSC_COMM_WORLD));
    return results;
  };
  auto expected = run("");
  for (auto& result : expected) result.second -= 6;
  removeFile();
  run(saving() + "-tao_max_it 6");
  EXPECT_TRUE(fs::exists(path + ".tao3"));
  EXPECT_TRUE(fs::exists(path + (rank == 0 ? ".tao4" : concat(".rank", rank))));
  EXPECT_EQ(run("-tao_a2gd_resume -tao_a2gd_checkpoint " + renamed(path)), expected);
}

TEST_F(Checkpoint, ALaterTaoWhoseProblemHasChangedStartsAfresh) {
  const auto run = [&](const std::string& file, const char* limit) {
    const std::string options = concat(limit, " -tao_a2gd_resume -tao_a2gd_checkpoint ", file);
    Job first(f, zeros);
    first.with(options).solve();
    Job second(chain.curved(first.solution()), zeros);
    second.with(options).solve();
    return second.solution();
  };
  removeFile();
  run(path, "-tao_max_it 5");
  EXPECT_LT(distance(run(renamed(path), ""), minimiser), 1e-4);
}

TEST_F(Checkpoint, ARepeatOfAFinishedSolveIsASolveOfItsOwn) {
  removeFile();
  Job first(f, zeros), second(f, zeros);
  first.with(saving()).solve();
  second.with(saving()).solve();
  EXPECT_EQ(second.calls, first.calls);
}

TEST_F(Checkpoint, AStopUnderAlmmIsQuickAndTheNextRunGoesOn) {
  static volatile std::sig_atomic_t flag = 0;
  const auto run = [&](const std::string& file, int stopAt) {
    Job job(f, zeros);
    const SumConstraint sum(job);
    A2GD_CALL(
        TaoSetEqualityConstraintsRoutine(job.tao, sum.value, SumConstraint::evaluate, nullptr));
    A2GD_CALL(TaoSetJacobianEqualityRoutine(job.tao, sum.jacobian, sum.jacobian,
                                            SumConstraint::keepJacobian, nullptr));
    job.with(concat(
        "-tao_type almm -tao_gatol 1e-6 -tao_catol 1e-6 -tao_gttol 0 -tao_almm_subsolver_tao_type "
        "a2gd ",
        "-tao_almm_subsolver_tao_a2gd_resume -tao_almm_subsolver_tao_a2gd_checkpoint ", file));
    flag = 0;
    A2GD_CALL(TaoA2GDSetStopFlag(job.tao, &flag));
    job.function = [&](const Entries& x, Entries& gradient) {
      flag = job.calls >= stopAt;
      return f(x, gradient);
    };
    const TaoConvergedReason reason = job.solve();
    return std::tuple{reason, job.calls, job.solution()};
  };
  const auto [wholeReason, wholeCalls, whole] = run(path + "_whole", 100000);
  ASSERT_GT(wholeReason, 0);
  removeFile();
  const auto [reason, calls, stopped] = run(path, wholeCalls / 2);
  EXPECT_EQ(reason, TAO_DIVERGED_USER);
  EXPECT_LE(calls, wholeCalls / 2 + 6);
  const auto [lastReason, lastCalls, last] = run(renamed(path), 100000);
  EXPECT_GT(lastReason, 0);
  EXPECT_LT(distance(last, whole), 1e-5);
}

TEST_F(Checkpoint, SolvesAfterAStopLeaveItsFile) {
  static volatile std::sig_atomic_t flag = 0;
  flag = 0;
  Job job(f, zeros);
  A2GD_CALL(TaoA2GDSetStopFlag(job.tao, &flag));
  job.watch([&] { flag = job.calls > 5; });
  removeFile();
  EXPECT_EQ(inNewRun(job).solve(), TAO_DIVERGED_USER);
  const std::string saved = content();
  job.function = chain.curved(zeros);
  EXPECT_EQ(job.solve(), TAO_DIVERGED_USER);
  EXPECT_EQ(job.iterations, 0);
  Job later(chain.curved(zeros), minimiser);
  A2GD_CALL(TaoA2GDSetStopFlag(later.tao, &flag));
  EXPECT_EQ(inNewRun(later).solve(), TAO_DIVERGED_USER);
  EXPECT_EQ(content(), saved);
}

TEST_F(Checkpoint, LoadingLeavesTheBlockSizeAndTheOptionsAlone) {
  const std::string weights = path + "_weights";
  {
    Owned<PetscViewer> viewer;
    A2GD_CALL(
        PetscViewerBinaryOpen(PETSC_COMM_WORLD, weights.c_str(), FILE_MODE_WRITE, viewer.out()));
    A2GD_CALL(VecView(vecOf(Entries(24, 1)), viewer));
  }
  removeFile();
  for (const std::string options : {"-tao_max_it 3", "-vecload_block_size 1"}) {
    Job job(Chain{24, 1}.curved(normals(24, 1)), Entries(24));
    A2GD_CALL(VecCreate(PETSC_COMM_WORLD, job.x.out()));
    A2GD_CALL(VecSetSizes(job.x, PETSC_DECIDE, 24));
    A2GD_CALL(VecSetBlockSize(job.x, 2));
    A2GD_CALL(VecSetType(job.x, VECSTANDARD));
    A2GD_CALL(TaoSetSolution(job.tao, job.x));
    inNewRun(job, concat(options, " -tao_a2gd_prox_lambda 0.1 -tao_a2gd_prox_weights ", weights))
        .solve();
    PetscInt blockSize = 0;
    PetscBool hasOption = PETSC_FALSE;
    A2GD_CALL(VecGetBlockSize(job.x, &blockSize));
    A2GD_CALL(PetscOptionsHasName(nullptr, nullptr, "-vecload_block_size", &hasOption));
    EXPECT_EQ(blockSize, 2);
    EXPECT_EQ(hasOption, options != "-tao_max_it 3");
  }
}

TEST_F(Checkpoint, AGridResumesOnOtherRanks) {
  const auto solve = [&](MPI_Comm comm, const std::string& options) {
    Owned<DM> grid;
    A2GD_CALL(DMDACreate2d(comm, DM_BOUNDARY_NONE, DM_BOUNDARY_NONE, DMDA_STENCIL_STAR, 5, 4,
                           sizeOf(comm), 1, 1, 1, nullptr, nullptr, grid.out()));
    A2GD_CALL(DMSetUp(grid));
    std::vector<PetscInt> place(chain.size);
    std::iota(place.begin(), place.end(), 0);
    AO order = nullptr;
    A2GD_CALL(DMDAGetAO(grid, &order));
    A2GD_CALL(AOApplicationToPetsc(order, static_cast<PetscInt>(place.size()), place.data()));
    Job job(
        [&](const Entries& x, Entries& gradient) {
          Entries slopes(x.size());
          const double value =
              f(tabulate(x.size(), [&](std::size_t i) { return x[place[i]]; }), slopes);
          for (std::size_t i = 0; i < x.size(); ++i) gradient[place[i]] = slopes[i];
          return value;
        },
        zeros, comm);
    A2GD_CALL(DMCreateGlobalVector(grid, job.x.out()));
    A2GD_CALL(TaoSetSolution(job.tao, job.x));
    if (options.empty()) forbidSteps(job);
    inNewRun(job, options).solve();
    return job.objective;
  };
  removeFile();
  const double saved = solve(PETSC_COMM_WORLD, "-tao_max_it 5");
  onRoot(PETSC_COMM_WORLD, [&] { EXPECT_NEAR(solve(PETSC_COMM_SELF, ""), saved, 1e-12); });
}

TEST_F(Checkpoint, AnyNameServesAndALinkStaysOne) {
  const std::string link = path + ".gz";
  removeFile();
  onRoot(PETSC_COMM_WORLD, [&] { fs::create_symlink("state", link); });
  Job first(f, zeros), second(f, zeros);
  first.with("-tao_max_it 9 -tao_a2gd_checkpoint " + link).solve();
  EXPECT_TRUE(fs::is_symlink(link));
  EXPECT_CONTAINS(content(), "A2GD checkpoint");
  forbidSteps(second.with(""));
  for (int round = 0; round < 2; ++round) {
    A2GD_CALL(VecSet(second.x, 7));
    A2GD_CALL(TaoA2GDSetResume(second.tao, link.c_str()));
    second.solve();
    EXPECT_EQ(second.solution(), first.solution());
  }
}

TEST_F(Checkpoint, AFailedWriteKeepsTheLastOneAndTheSolveGoesOn) {
  removeFile();
  Job first(f, zeros);
  inNewRun(first, "-tao_max_it 1").solve();
  const std::string before = content();
  const auto expectWarning = [&](Job& job, const char* cause) {
    testing::internal::CaptureStderr();
    EXPECT_GT(job.solve(), 0);
    const std::string warning = testing::internal::GetCapturedStderr();
    EXPECT_EQ(content(), before);
    EXPECT_EQ(warning.find(cause) != std::string::npos, rankOf(PETSC_COMM_WORLD) == 0) << warning;
  };

  rlimit unlimited{};
  getrlimit(RLIMIT_FSIZE, &unlimited);
  const rlimit small{1000, unlimited.rlim_max};
  Job limited(f, zeros);
  setrlimit(RLIMIT_FSIZE, &small);
  expectWarning(inNewRun(limited), "File too large");
  setrlimit(RLIMIT_FSIZE, &unlimited);

  if (!fs::exists("/dev/full")) GTEST_SKIP() << "needs /dev/full";
  Job full(f, zeros);
  full.watch([&] {
    std::error_code exists;
    if (rankOf(PETSC_COMM_WORLD) == 0) fs::create_symlink("/dev/full", path + ".partial", exists);
  });
  expectWarning(inNewRun(full), "No space left");
}

}  // namespace
}  // namespace a2gd::test
