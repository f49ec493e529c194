// What programs written for TAO's own types expect of any type.
#include <petsc/private/taoimpl.h>

#include <cfenv>

#include "solver/fixture.hpp"
#include "solver/tao/sum_constraint.hpp"

namespace a2gd::test {
namespace {

class Conventions : public OnACurvedChain {};
INSTANTIATE_TEST_SUITE_P(Memory, Conventions, testing::Values(0, 5));

TEST(Constraints, EveryTypeRefusesThemAndNamesAlmm) {
  for (const char* type : {TAOA2GD, TAOADGD, TAOADPROXGD, TAONAG, TAOFISTA, TAOAORHB, TAOTM,
                           TAOACCELEGRAD, TAONAGFREE}) {
    for (const auto set : {TaoSetEqualityConstraintsRoutine, TaoSetInequalityConstraintsRoutine}) {
      Job job(Chain{4}.curved(Entries(4)), Entries(4));
      A2GD_CALL(set(job.tao, vecOf({0}), SumConstraint::evaluate, nullptr));
      EXPECT_CONTAINS(job.with(concat("-tao_type ", type)).solveError(), "almm");
    }
  }
}

TEST_P(Conventions, ItServesAlmmAsItsSubsolver) {
  Job job(f, zeros);
  const SumConstraint sum(job);
  A2GD_CALL(TaoSetEqualityConstraintsRoutine(job.tao, sum.value, SumConstraint::evaluate, nullptr));
  A2GD_CALL(TaoSetJacobianEqualityRoutine(job.tao, sum.jacobian, sum.jacobian,
                                          SumConstraint::keepJacobian, nullptr));
  job.with(concat("-tao_type almm -tao_gatol 1e-7 -tao_catol 1e-7 -tao_gttol 0 ",
                  "-tao_almm_subsolver_tao_type a2gd -tao_almm_subsolver_tao_a2gd_memory ",
                  GetParam()));
  EXPECT_GT(job.solve(), 0);
  Tao inner = nullptr;
  A2GD_CALL(TaoALMMGetSubsolver(job.tao, &inner));
  EXPECT_TRUE(hasType(inner, TAOA2GD));
  const Entries x = job.solution(), gradient = gradientOf(f, x);
  EXPECT_NEAR(test::inner(x, Entries(x.size(), 1)), 1, 1e-6);
  EXPECT_LT(distance(gradient, Entries(x.size(), gradient[0])), 1e-5);
}

// Its proximal regulariser changes the objective in a hook at every iteration.
TEST_P(Conventions, ItServesBrgnAsItsSubsolver) {
  struct Model {
    Owned<Mat> matrix;
    Owned<Vec> data;
  };
  const Chain stiff{16, 1};
  Model model{stiff.matrix(), vecOf(stiff.times(minimiser))};
  const auto residual = [](Tao, Vec x, Vec out, void* context) {
    const Model& own = *static_cast<Model*>(context);
    PetscCall(MatMult(own.matrix, x, out));
    return VecAXPY(out, -1, own.data);
  };
  Job job(f, zeros);
  A2GD_CALL(TaoCreate(PETSC_COMM_WORLD, job.tao.out()));
  A2GD_CALL(TaoSetType(job.tao, TAOBRGN));
  A2GD_CALL(TaoSetSolution(job.tao, job.x));
  A2GD_CALL(TaoSetResidualRoutine(job.tao, vecOf(zeros), residual, &model));
  A2GD_CALL(TaoSetJacobianResidualRoutine(job.tao, model.matrix, model.matrix,
                                          SumConstraint::keepJacobian, nullptr));
  job.with(concat("-tao_brgn_regularizer_weight 0.1 -tao_brgn_subsolver_tao_type a2gd ",
                  "-tao_brgn_subsolver_tao_a2gd_memory ", GetParam()));
  EXPECT_GT(job.solve(), 0);
  EXPECT_LT(distance(job.solution(), minimiser), 1e-6);
}

TEST_P(Conventions, TheLineSearchAndTheGradientExistBeforeASolve) {
  Job job(f, zeros);
  TaoLineSearch search = nullptr;
  A2GD_CALL(TaoGetLineSearch(job.tao, &search));
  A2GD_CALL(TaoLineSearchSetType(search, TAOLINESEARCHARMIJO));
  A2GD_CALL(TaoLineSearchSetInitialStepLength(search, 0.5));
  A2GD_CALL(TaoSetUp(job.tao));
  Vec gradient = nullptr;
  A2GD_CALL(TaoGetGradient(job.tao, &gradient, nullptr, nullptr));
  EXPECT_NE(gradient, nullptr);
  job.watch([&] {
    PetscReal multiple = 0;
    A2GD_CALL(
        TaoGetSolutionStatus(job.tao, nullptr, nullptr, nullptr, nullptr, &multiple, nullptr));
    EXPECT_LE(multiple, job.statistics().memory_steps == 1 ? 0.8 : 1);
  });
  EXPECT_GT(job.with(memory() + "-tao_ls_stepmax 0.8").solve(), 0);
}

TEST_P(Conventions, DualVariablesBalanceTheGradientAtActiveBounds) {
  for (const double l1 : {0.0, 0.05}) {
    Job job(f, zeros);
    job.bound(Entries(chain.size, -0.3), Entries(chain.size, 0.4));
    job.with(concat(memory(), "-tao_a2gd_prox_lambda ", l1)).solve();
    const Owned<Vec> lower = vecOf(zeros), upper = vecOf(zeros);
    A2GD_CALL(TaoComputeDualVariables(job.tao, lower, upper));
    const Entries x = job.solution(), gradient = gradientOf(f, x);
    const Entries ofLower = gather(lower), ofUpper = gather(upper);
    for (std::size_t i = 0; i < x.size(); ++i) {
      EXPECT_NEAR(ofLower[i], x[i] == -0.3 ? gradient[i] - l1 : 0, 1e-7);
      EXPECT_NEAR(ofUpper[i], x[i] == 0.4 ? gradient[i] + l1 : 0, 1e-7);
    }
    EXPECT_GT(length(ofLower) * length(ofUpper), 0.1);
  }
}

// PETSc's step monitor, however it was set, views this vector.
TEST_P(Conventions, TheStepMonitorShowsTheLastMove) {
  const ScratchDirectory scratch;
  const std::string path = writeShared(scratch, "steps", "");
  Job job(f, zeros);
  Owned<PetscViewer> viewer;
  A2GD_CALL(PetscViewerBinaryOpen(PETSC_COMM_WORLD, path.c_str(), FILE_MODE_WRITE, viewer.out()));
  job.watch([&] { A2GD_CALL(VecView(job.tao.get()->stepdirection, viewer)); });
  job.with(memory() + "-tao_max_it 14").solve();
  A2GD_CALL(PetscViewerBinaryOpen(PETSC_COMM_WORLD, path.c_str(), FILE_MODE_READ, viewer.out()));
  const Owned<Vec> step = vecOf(zeros), sum = vecOf(zeros);
  for (int iteration = 0; iteration <= 14; ++iteration) {
    A2GD_CALL(VecLoad(step, viewer));
    A2GD_CALL(VecAXPY(sum, 1, step));
  }
  EXPECT_LT(distance(gather(sum), job.solution()), 1e-13);
}

TEST_P(Conventions, FloatingPointTrapsAreForTheApplicationAlone) {
  for (const Entries& start : {minimiser, zeros}) {
    Job job(
        [&](const Entries& x, Entries& gradient) {
          EXPECT_NE(fegetexcept() & FE_DIVBYZERO, 0);
          return f(x, gradient);
        },
        start);
    job.bound(Entries(chain.size, -HUGE_VAL), Entries(chain.size, PETSC_INFINITY));
    A2GD_CALL(PetscFPTrapPush(PETSC_FP_TRAP_ON));
    EXPECT_GT(job.with(memory()).solve(), 0);
    A2GD_CALL(PetscFPTrapPop());
  }
}

TEST_P(Conventions, ARecycledSolveMeasuresGttolFromItsOwnStartAsBqnlsDoes) {
  for (const char* type : {TAOBQNLS, TAOA2GD}) {
    Job job(f, zeros);
    job.with(concat(memory(), "-tao_gttol 1e-2 -tao_recycle_history -tao_type ", type)).solve();
    const double first = job.residual;
    EXPECT_EQ(job.solve(), TAO_CONVERGED_GTTOL);
    EXPECT_LT(job.residual, 1e-2 * first) << type;
  }
}

TEST_P(Conventions, MinusOneAndMinusTwoRestoreDefaults) {
  Job untouched(f, zeros);
  untouched.solve();
  for (const int code : {-1, -2}) {
    Job job(f, zeros);
    job.with(memory() + "-tao_a2gd_l0 3 -tao_a2gd_mu_min 0.01 -tao_a2gd_warmup_steps 2");
    A2GD_CALL(TaoA2GDSetMemory(job.tao, code));
    A2GD_CALL(TaoA2GDSetInitialLipschitz(job.tao, code));
    job.with(concat("-tao_a2gd_mu_min ", code, " -tao_a2gd_warmup_steps ", code)).solve();
    EXPECT_EQ(job.solution(), untouched.solution());
  }
}

TEST_P(Conventions, ACallbackMayTakeTheNormOfXThoughARankIsEmpty) {
  const auto evaluate = [](Tao, Vec x, PetscReal* value, Vec gradient, void*) {
    PetscCall(VecNorm(x, NORM_2, value));
    PetscCall(VecAXPBY(gradient, std::sinh(*value) / *value, 0, x));
    *value = std::cosh(*value);
    return PetscErrorCode{PETSC_SUCCESS};
  };
  Job job(f, {3});
  A2GD_CALL(TaoSetObjectiveAndGradient(job.tao, nullptr, evaluate, nullptr));
  EXPECT_GT(job.with(memory() + "-tao_gttol 1e-4").solve(), 0);
  EXPECT_LT(length(job.solution()), 1e-2);
}

/// Rank r returns r + 1 parts of h.
PetscErrorCode evaluateShare(Tao tao, Vec x, PetscReal* share, Vec gradient, void* job) {
  PetscCall(Job::evaluate(tao, x, share, gradient, job));
  const double ranks = sizeOf(commOf(x));
  *share *= (rankOf(commOf(x)) + 1) / (ranks * (ranks + 1) / 2);
  return PETSC_SUCCESS;
}

TEST_P(Conventions, SharesOfTheObjectiveAddUpUnderEveryType) {
  Job job(chain.quadratic(minimiser), zeros);
  A2GD_CALL(TaoA2GDSetLocalObjectiveAndGradient(job.tao, nullptr, evaluateShare, &job));
  job.watch([&] {
    PetscReal shown = 0, computed = 0;
    A2GD_CALL(TaoGetSolutionStatus(job.tao, nullptr, &shown, nullptr, nullptr, nullptr, nullptr));
    A2GD_CALL(TaoComputeObjective(job.tao, job.x, &computed));
    EXPECT_NEAR(shown, valueOf(job.function, job.solution()), 1e-12);
    EXPECT_NEAR(computed, shown, 1e-12);
  });
  for (const char* type : {TAOA2GD, TAOLMVM, TAOADGD}) {
    scatter(zeros, job.x);
    EXPECT_GT(job.with(concat(memory(), "-tao_gttol 1e-6 -tao_type ", type)).solve(), 0);
    EXPECT_LT(distance(job.solution(), minimiser), 1e-3) << type;
  }
}

TEST_P(Conventions, AStopFlagOnOneRankEndsTheIterationOnAll) {
  volatile sig_atomic_t flag = 0;
  Job job(f, zeros);
  A2GD_CALL(TaoA2GDSetStopFlag(job.tao, &flag));
  job.function = [&](const Entries& x, Entries& gradient) {
    if (job.calls == 9 && rankOf(PETSC_COMM_WORLD) == sizeOf(PETSC_COMM_WORLD) - 1) flag = 1;
    return f(x, gradient);
  };
  EXPECT_EQ(job.with(memory()).solve(), TAO_DIVERGED_USER);
  EXPECT_CONTAINS(job.diagnosis(), "request");
  EXPECT_LE(job.calls, 11);
  job.expectConsistent();
}

}  // namespace
}  // namespace a2gd::test
