// a2gd behaves as a built-in Tao type does.
#include <algorithm>
#include <array>

#include "solver/fixture.hpp"

namespace a2gd::test {
namespace {

class Interface : public OnACurvedChain {};
INSTANTIATE_TEST_SUITE_P(Memory, Interface, testing::Values(0, 5));

/// What `print` writes to a viewer.
template <class Print>
std::string printed(Print&& print) {
  const ScratchDirectory scratch;
  const std::string path = writeShared(scratch, "out", "");
  print(path);
  checkMpi(MPI_Barrier(PETSC_COMM_WORLD));
  std::string text = readFile(path);
  checkMpi(MPI_Barrier(PETSC_COMM_WORLD));
  return text;
}

std::string viewOf(Tao tao) {
  return printed([tao](const std::string& path) {
    Owned<PetscViewer> viewer;
    A2GD_CALL(PetscViewerASCIIOpen(PETSC_COMM_WORLD, path.c_str(), viewer.out()));
    A2GD_CALL(TaoView(tao, viewer));
  });
}

TEST_P(Interface, EveryVariantAndWarmupFindsTheMinimiser) {
  for (const char* options :
       {"-tao_a2gd_variant paper", "-tao_a2gd_variant plain", "-tao_a2gd_variant tuned",
        "-tao_a2gd_warmup_type adgd -tao_a2gd_warmup_steps 5", "-tao_a2gd_warmup_steps 0",
        "-tao_a2gd_l0 1e-6", "-tao_a2gd_l0 1e9", "-tao_a2gd_mu0 1e3 -tao_a2gd_radius 1e3"}) {
    Job job(f, zeros);
    EXPECT_EQ(job.with(memory() + options).solve(), TAO_CONVERGED_GTTOL) << options;
    EXPECT_LT(distance(job.solution(), minimiser), 1e-4) << options;
    EXPECT_EQ(job.statistics().evaluations, job.calls);
    job.expectConsistent();
  }
}

TEST_P(Interface, LimitsHoldInTheWarmupAndInALineSearch) {
  for (int limit = 1; limit < 26; ++limit) {
    Job byEvaluations(f, zeros);
    byEvaluations.with(concat(memory(), "-tao_a2gd_variant paper -tao_max_funcs ", limit));
    EXPECT_EQ(byEvaluations.solve(), TAO_DIVERGED_MAXFCN);
    EXPECT_EQ(byEvaluations.calls, limit);
    byEvaluations.expectConsistent();
  }
  for (const int limit : {1, 4, 13}) {
    Job byIterations(f, zeros);
    EXPECT_EQ(byIterations.with(concat(memory(), "-tao_max_it ", limit)).solve(),
              TAO_DIVERGED_MAXITS);
    EXPECT_EQ(byIterations.iterations, limit);
    byIterations.expectConsistent();
  }
}

TEST_P(Interface, EachToleranceGivesItsReason) {
  const Function g = chain.quadratic(minimiser);
  const auto solve = [&](const char* options) {
    Job job(g, zeros);
    return job.with(memory() + "-tao_gttol 0 " + options).solve();
  };
  EXPECT_EQ(solve("-tao_gatol 1e-3"), TAO_CONVERGED_GATOL);
  EXPECT_EQ(solve("-tao_grtol 1e-6"), TAO_CONVERGED_GRTOL);
  EXPECT_EQ(solve("-tao_gttol 0.5"), TAO_CONVERGED_GTTOL);
  EXPECT_EQ(solve("-tao_fmin -1"), TAO_CONVERGED_MINF);
}

TEST_P(Interface, MonitorsAndHistorySeeEveryIterateAndChangeNothing) {
  Job unwatched(f, zeros);
  unwatched.with(memory()).solve();

  Job job(f, zeros);
  std::array<PetscReal, 1000> objectives{};
  A2GD_CALL(TaoSetConvergenceHistory(job.tao, objectives.data(), nullptr, nullptr, nullptr,
                                     objectives.size(), PETSC_TRUE));
  Entries seen;
  job.watch([&] {
    job.expectConsistent();
    seen.push_back(valueOf(f, job.solution()));
  });
  job.with(memory()).solve();
  ASSERT_EQ(seen.size(), job.iterations + 1U);
  EXPECT_EQ(Entries(objectives.begin(), objectives.begin() + seen.size()), seen);
  EXPECT_TRUE(std::is_sorted(seen.rbegin(), seen.rend()));
  EXPECT_EQ(job.solution(), unwatched.solution());
}

TEST_P(Interface, TheApplicationsConvergenceTestAndUpdateAreCalled) {
  Job job(f, zeros);
  job.with(memory());
  const auto stopAtSeven = [](Tao tao, void*) {
    PetscInt iteration = 0;
    PetscCall(TaoGetIterationNumber(tao, &iteration));
    return TaoSetConvergedReason(tao, iteration == 7 ? TAO_CONVERGED_USER : TAO_CONTINUE_ITERATING);
  };
  const auto count = [](Tao, PetscInt, void* updates) -> PetscErrorCode {
    ++*static_cast<int*>(updates);
    return PETSC_SUCCESS;
  };
  int updates = 0;
  A2GD_CALL(TaoSetConvergenceTest(job.tao, stopAtSeven, nullptr));
  A2GD_CALL(TaoSetUpdate(job.tao, count, &updates));
  EXPECT_EQ(job.solve(), TAO_CONVERGED_USER);
  EXPECT_EQ(job.iterations, 7);
  EXPECT_EQ(updates, 7);
}

TEST_P(Interface, SeparateCallbacksGiveTheSameIterates) {
  Job joint(f, zeros);
  joint.with(memory()).solve();

  Job job(f, zeros);
  A2GD_CALL(TaoCreate(PETSC_COMM_WORLD, job.tao.out()));
  const auto objective = [](Tao tao, Vec x, PetscReal* value, void* context) {
    return Job::evaluate(tao, x, value, duplicate(x), context);
  };
  const auto gradient = [](Tao tao, Vec x, Vec g, void* context) {
    PetscReal ignored = 0;
    return Job::evaluate(tao, x, &ignored, g, context);
  };
  A2GD_CALL(TaoSetSolution(job.tao, job.x));
  A2GD_CALL(TaoSetObjective(job.tao, objective, &job));
  A2GD_CALL(TaoSetGradient(job.tao, nullptr, gradient, &job));
  job.with(memory() + "-tao_type a2gd -tao_gatol 0 -tao_grtol 0 -tao_gttol 1e-8").solve();
  EXPECT_EQ(job.solution(), joint.solution());
}

TEST_P(Interface, SubcommunicatorsAndPrefixesAreHonoured) {
  const int colour = rankOf(PETSC_COMM_WORLD) % 2;
  MPI_Comm half = MPI_COMM_NULL;
  checkMpi(MPI_Comm_split(PETSC_COMM_WORLD, colour, 0, &half));
  {
    const Entries own = normals(chain.size, 10 + colour);
    Job job(chain.curved(own), zeros, half);
    A2GD_CALL(TaoSetOptionsPrefix(job.tao, "inner_"));
    job.with(
        concat("-tao_a2gd_memory 9 -tao_a2gd_pc_type ilu -inner_tao_a2gd_memory ", GetParam()));
    EXPECT_GT(job.solve(), 0);
    EXPECT_EQ(job.statistics().memory, GetParam());
    EXPECT_LT(distance(job.solution(), own), 1e-4);
  }
  checkMpi(MPI_Comm_free(&half));
}

TEST_P(Interface, NothingLeaks) {
  PetscLogDouble before = 0, after = 0;
  for (int round = 0; round < 2; ++round) {  // the first also loads PETSc's packages
    A2GD_CALL(PetscMallocGetCurrentUsage(&before));
    {
      Job job(f, zeros);
      A2GD_CALL(TaoA2GDSetL1(job.tao, 0.1, vecOf(Entries(chain.size, 1))));
      A2GD_CALL(TaoA2GDSetMetric(job.tao, chain.matrix()));
      job.with(memory() + "-tao_a2gd_pc_type jacobi -tao_a2gd_variant plain -tao_max_it 30")
          .solve();
      job.with("-tao_type adproxgd").solve();
    }
    A2GD_CALL(PetscMallocGetCurrentUsage(&after));
  }
  if (before == 0) GTEST_SKIP() << "needs -malloc_debug";
  EXPECT_EQ(after, before);
}

TEST(Settings, SettersAndOptionsAgreeAndAreViewed) {
  const Function f = Chain{8, 1}.curved(normals(8, 1));
  Job byOption(f, Entries(8));
  byOption.with(
      "-tao_a2gd_variant plain -tao_a2gd_l0 7 -tao_a2gd_mu0 0.5 -tao_a2gd_mu_min 0.25 "
      "-tao_a2gd_radius 9 -tao_a2gd_epsilon 0.001 -tao_a2gd_epsilon_steps 6 -tao_a2gd_reject "
      "-tao_a2gd_warmup_type adgd -tao_a2gd_warmup_steps 2 -tao_a2gd_restart 3");
  Job bySetter(f, Entries(8));
  A2GD_CALL(TaoA2GDSetVariant(bySetter.tao, TAO_A2GD_PLAIN));
  A2GD_CALL(TaoA2GDSetInitialLipschitz(bySetter.tao, 7));
  A2GD_CALL(TaoA2GDSetInitialConvexity(bySetter.tao, 0.5));
  A2GD_CALL(TaoA2GDSetConvexityBound(bySetter.tao, 0.25));
  A2GD_CALL(TaoA2GDSetRadius(bySetter.tao, 9));
  A2GD_CALL(TaoA2GDSetEpsilonSchedule(bySetter.tao, 0.001, 6));
  A2GD_CALL(TaoA2GDSetReject(bySetter.tao, PETSC_TRUE));
  A2GD_CALL(TaoA2GDSetWarmup(bySetter.tao, TAO_A2GD_WARMUP_ADGD, 2));
  A2GD_CALL(TaoA2GDSetRestart(bySetter.tao, 3));
  byOption.solve();
  bySetter.solve();
  EXPECT_EQ(bySetter.solution(), byOption.solution());
  const std::string view = viewOf(bySetter.tao);
  EXPECT_EQ(view, viewOf(byOption.tao));
  for (const char* part : {"variant: plain", "2 steps of adgd", "L0=7, mu0=0.5, R=9", "mu=0.25",
                           "epsilon=0.001 mu0, m=6", "reject: yes", "after 3", "line searches="}) {
    EXPECT_CONTAINS(view, part);
  }
}

TEST(Settings, BadValuesAreNamed) {
  for (const char* option :
       {"-tao_a2gd_l0 0", "-tao_a2gd_mu0 -3", "-tao_a2gd_radius -5", "-tao_a2gd_memory 33",
        "-tao_a2gd_epsilon_steps 0", "-tao_a2gd_restart -7", "-tao_a2gd_variant fast"}) {
    Job job(Chain{4}.curved(Entries(4)), Entries(4));
    const std::string name = std::string(option).substr(1, std::string(option).find(' ') - 1);
    EXPECT_CONTAINS(errorOf([&] { job.with(option); }), name);
  }
}

TEST(Settings, AnotherTypeIgnoresThem) {
  Job job(Chain{4}.curved(Entries(4)), Entries(4, 1));
  job.with("-tao_type lmvm");
  A2GD_CALL(TaoA2GDSetMemory(job.tao, 5));
  EXPECT_GT(job.solve(), 0);
  EXPECT_EQ(job.statistics().evaluations, 0);
}

TEST(Monitors, TheSolversOwnShowsItsEstimates) {
  const std::string text = printed([](const std::string& path) {
    Job job(Chain{8}.curved(normals(8, 1)), Entries(8));
    job.with("-tao_max_it 12 -tao_a2gd_memory 0 -tao_a2gd_monitor " + path).solve();
  });
  EXPECT_EQ(std::count(text.begin(), text.end(), '\n'), 13);
  for (const char* part : {" L ", " mu ", " p ", "line searches", "restarts", "(warm-up)"}) {
    EXPECT_CONTAINS(text, part);
  }
}

}  // namespace
}  // namespace a2gd::test
