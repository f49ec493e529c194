// What carries over when the problem or the Tao changes, between solves or within one.
#include "solver/fixture.hpp"

namespace a2gd::test {
namespace {

class RepeatedSolves : public OnACurvedChain {};
INSTANTIATE_TEST_SUITE_P(Memory, RepeatedSolves, testing::Values(0, 5));

TEST_P(RepeatedSolves, ASecondSolveStartsClean) {
  Job job(f, zeros);
  job.with(memory() + "-tao_max_funcs 1000").solve();
  const Entries first = job.solution();
  for (int repeat = 0; repeat < 2; ++repeat) {
    scatter(zeros, job.x);
    job.solve();
    EXPECT_EQ(job.solution(), first);
  }
}

TEST_P(RepeatedSolves, RecycledSolvesContinueExactly) {
  for (const char* term : {"", "-tao_a2gd_prox_lambda 0.1", "-tao_a2gd_prox_upper 0.5",
                           "-tao_a2gd_prox l12 -tao_a2gd_prox_lambda 0.1"}) {
    const std::string options = memory() + term + " -tao_gttol 0 -tao_gatol 1e-6";
    Job whole(f, zeros);
    whole.with(options).solve();

    Job pieces(f, zeros);
    pieces.with(options + " -tao_max_it 3 -tao_recycle_history");
    PetscInt iterations = 0;
    while (pieces.solve() == TAO_DIVERGED_MAXITS && iterations < 1000) iterations += 3;
    EXPECT_EQ(iterations + pieces.iterations, whole.iterations) << term;
    EXPECT_EQ(pieces.solution(), whole.solution()) << term;
  }
}

TEST_P(RepeatedSolves, RecyclingSurvivesAChangeOfObjectiveAndOfScale) {
  const Entries moved = normals(chain.size, 2);
  for (const double factor : {1.0, 1e-9, 1e9}) {
    Job job(f, zeros);
    job.with(memory() + "-tao_recycle_history").solve();
    const int first = std::exchange(job.calls, 0);
    job.function = scaledBy(factor, chain.curved(moved));
    EXPECT_GT(job.solve(), 0);
    EXPECT_LT(distance(job.solution(), moved), 1e-4);
    EXPECT_LT(job.calls, 2 * first) << factor;
  }
}

TEST_P(RepeatedSolves, AnUnboundedProblemNeverConvergesHoweverItIsCut) {
  Job job(summed([](double x, double& slope) { return (slope = -1) * x; }), Entries(3));
  job.withDefaultTolerances().with(memory() + "-tao_max_it 5 -tao_recycle_history");
  TaoConvergedReason reason = TAO_DIVERGED_MAXITS;
  for (int round = 0; round < 100 && reason == TAO_DIVERGED_MAXITS; ++round) reason = job.solve();
  EXPECT_EQ(reason, TAO_DIVERGED_USER);
  EXPECT_LT(job.solve(), 0);
}

TEST_P(RepeatedSolves, TheLimitsOfThePreviousTypeAreNotInherited) {
  for (const char* previous : {TAONLS, TAOSSILS}) {
    Job job(Chain{60}.quadratic(normals(60, 1)), Entries(60));
    A2GD_CALL(TaoSetType(job.tao, previous));
    EXPECT_EQ(job.with(memory() + "-tao_type a2gd -tao_a2gd_pc_type none -tao_gatol 0 -tao_grtol 0")
                  .solve(),
              TAO_CONVERGED_GTTOL)
        << previous;
    EXPECT_GT(job.iterations, 50);
  }
}

TEST_P(RepeatedSolves, AHookThatOnlyLooksChangesNothing) {
  Job unhooked(f, zeros);
  unhooked.with(memory()).solve();
  Job job(f, zeros);
  const auto look = [](Tao, PetscInt, void* x) {
    return guard(PETSC_COMM_SELF, "hook", [x] { const WriteArray entries(static_cast<Vec>(x)); });
  };
  A2GD_CALL(TaoSetUpdate(job.tao, look, job.x.get()));
  job.with(memory()).solve();
  EXPECT_EQ(job.calls, unhooked.calls);
  EXPECT_EQ(job.solution(), unhooked.solution());
}

TEST_P(RepeatedSolves, AHookMayChangeTheBoundsAndThePenalty) {
  const auto change = [](Tao, PetscInt iteration, void* context) {
    return guard(PETSC_COMM_SELF, "hook", [&] {
      const Job& job = *static_cast<Job*>(context);
      if (iteration == 3) job.bound(Entries(16, -0.5), Entries(16, 0.5));
      if (iteration == 6) A2GD_CALL(TaoA2GDSetL1(job.tao, 0.2, nullptr));
    });
  };
  Job job(f, zeros);
  A2GD_CALL(TaoSetUpdate(job.tao, change, &job));
  EXPECT_GT(job.with(memory()).solve(), 0);
  Job direct(f, zeros);
  direct.with("-tao_a2gd_prox_lambda 0.2 -tao_a2gd_prox_lower -0.5 -tao_a2gd_prox_upper 0.5")
      .solve();
  EXPECT_LT(distance(job.solution(), direct.solution()), 1e-5);
}

TEST_P(RepeatedSolves, TypeAndSizeMayChangeBetweenSolves) {
  Job job(f, zeros);
  for (const char* type : {TAOLMVM, TAOA2GD, TAOADGD, TAOA2GD, TAOCG, TAOA2GD}) {
    scatter(zeros, job.x);
    EXPECT_GT(job.with(memory() + "-tao_gttol 1e-6 -tao_type " + type).solve(), 0) << type;
    EXPECT_LT(distance(job.solution(), minimiser), 1e-2) << type;
  }
  job.with("-tao_recycle_history");
  for (const std::size_t size : {25, 7}) {
    const Entries other = normals(size, 3);
    job.function = Chain{size, 1}.curved(other);
    job.x = vecOf(Entries(size));
    A2GD_CALL(TaoSetSolution(job.tao, job.x));
    EXPECT_GT(job.solve(), 0);
    EXPECT_LT(distance(job.solution(), other), 1e-3);
    job.expectConsistent();
  }
}

}  // namespace
}  // namespace a2gd::test
