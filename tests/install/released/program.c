/* Calls every function of release 0.1.0, whose header is beside this file and must never change.
   It minimises sum (i + 1) (x_i - 2)^2 / 2 + g(x), for which the results are known. */
#include <a2gd/a2gd.h>
#include <stddef.h>

#define EXPECT(condition) PetscCheck(condition, PETSC_COMM_SELF, PETSC_ERR_PLIB, "not " #condition)
#define NEAR(a, b) EXPECT(PetscAbsReal((a) - (b)) < 1e-6)
#define SHOW(number) \
  PetscCall(PetscPrintf(PETSC_COMM_SELF, "layout: " #number " %d\n", (int)(number)))
#define SHOW_FIELD(name) SHOW(offsetof(TaoA2GDStatistics, name))

enum { kSize = 4 };

static PetscErrorCode Evaluate(Tao tao, Vec x, PetscReal* value, Vec gradient, void* calls) {
  const PetscScalar* entries;
  PetscScalar* slopes;

  (void)tao;
  ++*(PetscInt*)calls;
  *value = 0;
  PetscCall(VecGetArrayRead(x, &entries));
  PetscCall(VecGetArray(gradient, &slopes));
  for (int i = 0; i < kSize; ++i) {
    slopes[i] = (i + 1) * (entries[i] - 2);
    *value += slopes[i] * (entries[i] - 2) / 2;
  }
  PetscCall(VecRestoreArray(gradient, &slopes));
  return VecRestoreArrayRead(x, &entries);
}

/* For g = |x|^2 / 2. */
static PetscErrorCode Shrink(Tao tao, Vec w, PetscReal step, Vec x, void* context) {
  (void)tao, (void)context;
  return VecAXPBY(x, 1 / (1 + step), 0, w);
}

static PetscErrorCode HalfSquare(Tao tao, Vec x, PetscReal* value, void* context) {
  (void)tao, (void)context;
  PetscCall(VecDot(x, x, value));
  *value /= 2;
  return (PetscErrorCode)0;
}

/* The last entry of the minimiser must be `last`, unless that is 0. */
static PetscErrorCode Solve(Tao tao, TaoA2GDProxType expected, PetscReal last) {
  const PetscInt index = kSize - 1;
  TaoA2GDProxType type;
  PetscReal value, residual, entry;
  Vec x, gradient;

  PetscCall(TaoGetSolution(tao, &x));
  PetscCall(VecSet(x, 7));
  PetscCall(TaoSolve(tao));
  PetscCall(TaoGetGradient(tao, &gradient, NULL, NULL));
  PetscCall(TaoA2GDComputeResidual(tao, x, gradient, &value, &residual));
  PetscCall(TaoA2GDGetProx(tao, &type, NULL, NULL));
  PetscCall(VecGetValues(x, 1, &index, &entry));
  EXPECT(type == expected);
  NEAR(residual, 0);
  if (last != 0) NEAR(entry, last);
  return (PetscErrorCode)0;
}

static PetscErrorCode ShowLayout(void) {
  SHOW(sizeof(TaoA2GDStatistics));
  SHOW_FIELD(evaluations);
  SHOW_FIELD(line_searches);
  SHOW_FIELD(rejections);
  SHOW_FIELD(restarts);
  SHOW_FIELD(unguarded_steps);
  SHOW_FIELD(memory_steps);
  SHOW_FIELD(memory_failures);
  SHOW_FIELD(memory);
  SHOW_FIELD(warming_up);
  SHOW_FIELD(lipschitz);
  SHOW_FIELD(convexity);
  SHOW_FIELD(perturbation);
  SHOW_FIELD(radius);
  SHOW_FIELD(initial_residual);
  SHOW(TAO_A2GD_PROX_NONE);
  SHOW(TAO_A2GD_PROX_L1);
  SHOW(TAO_A2GD_PROX_ELASTIC_NET);
  SHOW(TAO_A2GD_PROX_L12);
  SHOW(TAO_A2GD_PROX_USER);
  SHOW(TAO_A2GD_PAPER);
  SHOW(TAO_A2GD_PLAIN);
  SHOW(TAO_A2GD_TUNED);
  SHOW(TAO_A2GD_WARMUP_ADPROXGD);
  SHOW(TAO_A2GD_WARMUP_ADGD);
  return (PetscErrorCode)0;
}

int main(int argc, char** argv) {
  const char* types[] = {TAOADGD, TAOADPROXGD,   TAONAG,     TAOFISTA, TAOAORHB,
                         TAOTM,   TAOACCELEGRAD, TAONAGFREE, TAOA2GD};
  struct {
    TaoA2GDStatistics statistics;
    PetscInt beyond;
  } guarded = {.beyond = 12345};
  const char* diagnosis;
  PetscBool ours;
  PetscInt calls = 0;
  Tao tao;
  Vec x, y;
  Mat metric;
  PC pc;

  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscCall(ShowLayout());
  PetscCall(TaoA2GDRegister());
  PetscCall(VecCreateSeq(PETSC_COMM_SELF, kSize, &x));
  PetscCall(TaoCreate(PETSC_COMM_SELF, &tao));
  PetscCall(TaoSetSolution(tao, x));
  PetscCall(TaoSetObjectiveAndGradient(tao, NULL, Evaluate, &calls));
  PetscCall(TaoA2GDSetCurvatureBounds(tao, kSize, 1));
  for (size_t i = 0; i < sizeof(types) / sizeof(*types); ++i) {
    PetscCall(TaoSetType(tao, types[i]));
    PetscCall(TaoA2GDIsLibraryType(tao, &ours));
    EXPECT(ours);
  }
  PetscCall(TaoSetTolerances(tao, 1e-8, 0, 0));
  PetscCall(TaoA2GDSetVariant(tao, TAO_A2GD_PAPER));
  PetscCall(TaoA2GDSetInitialLipschitz(tao, 5));
  PetscCall(TaoA2GDSetInitialConvexity(tao, 1));
  PetscCall(TaoA2GDSetConvexityBound(tao, 0.5));
  PetscCall(TaoA2GDSetRadius(tao, 30));
  PetscCall(TaoA2GDSetEpsilonSchedule(tao, 1e-5, 12));
  PetscCall(TaoA2GDSetWarmup(tao, TAO_A2GD_WARMUP_ADGD, 3));
  PetscCall(TaoA2GDSetReject(tao, PETSC_TRUE));
  PetscCall(TaoA2GDSetRestart(tao, PETSC_DEFAULT));
  PetscCall(TaoA2GDSetMemory(tao, 2));
  PetscCall(TaoA2GDSetMetricRefresh(tao, PETSC_FALSE, 0));
  PetscCall(TaoSetFromOptions(tao));

  PetscCall(Solve(tao, TAO_A2GD_PROX_NONE, 2));
  PetscCall(TaoA2GDGetStatistics(tao, &guarded.statistics));
  PetscCall(TaoA2GDGetDiagnosis(tao, &diagnosis));
  PetscCall(TaoA2GDGetMomentumPoint(tao, &y));
  EXPECT(guarded.statistics.evaluations == calls && guarded.statistics.memory == 2);
  NEAR(guarded.statistics.initial_residual, 5 * PetscSqrtReal(30));
  EXPECT(guarded.beyond == 12345 && diagnosis[0] == '\0' && y);

  PetscCall(TaoA2GDSetL1(tao, 1, NULL));
  PetscCall(Solve(tao, TAO_A2GD_PROX_L1, 1.75));
  PetscCall(TaoA2GDSetElasticNet(tao, 1, 3, NULL));
  PetscCall(Solve(tao, TAO_A2GD_PROX_ELASTIC_NET, 1));
  PetscCall(TaoA2GDSetL12(tao, 0.5));
  PetscCall(Solve(tao, TAO_A2GD_PROX_L12, 0));
  PetscCall(TaoA2GDSetProx(tao, Shrink, HalfSquare, NULL));
  PetscCall(Solve(tao, TAO_A2GD_PROX_USER, 1.6));

  PetscCall(MatCreateConstantDiagonal(PETSC_COMM_SELF, kSize, kSize, kSize, kSize, 3, &metric));
  PetscCall(TaoA2GDSetProx(tao, NULL, NULL, NULL));
  PetscCall(TaoA2GDSetMetric(tao, metric));
  PetscCall(TaoA2GDGetPC(tao, &pc));
  PetscCall(PCSetType(pc, PCJACOBI));
  PetscCall(Solve(tao, TAO_A2GD_PROX_NONE, 2));

  PetscCall(MatDestroy(&metric));
  PetscCall(TaoDestroy(&tao));
  PetscCall(VecDestroy(&x));
  return PetscFinalize();
}
