// Links the solver into a C++ program. It solves -u'' = 2 on (0, 1), with u = 0 at both ends, by
// minimising u'Au / 2 - b'u, and compares with the solution t (1 - t).
//
//   mpiexec -n 2 ./embed -tao_a2gd_monitor
//   mpiexec -n 2 ./embed -tao_a2gd_pc_type gamg
#include <a2gd/a2gd.h>

namespace {

constexpr PetscInt kPoints = 200;
constexpr PetscReal kSpacing = 1.0 / (kPoints + 1);

struct Energy {
  Mat stiffness = nullptr;
  Vec load = nullptr;
};

PetscErrorCode evaluate(Tao, Vec u, PetscReal* value, Vec gradient, void* context) {
  const Energy& energy = *static_cast<Energy*>(context);
  PetscScalar quadratic = 0;
  PetscScalar linear = 0;
  PetscCall(MatMult(energy.stiffness, u, gradient));
  PetscCall(VecDot(u, gradient, &quadratic));
  PetscCall(VecDot(u, energy.load, &linear));
  PetscCall(VecAXPY(gradient, -1, energy.load));
  *value = quadratic / 2 - linear;
  return PetscErrorCode{};
}

PetscErrorCode assemble(Energy& energy, Vec* exact) {
  Mat& matrix = energy.stiffness;
  PetscInt first = 0;
  PetscInt end = 0;
  PetscCall(MatCreateAIJ(PETSC_COMM_WORLD, PETSC_DECIDE, PETSC_DECIDE, kPoints, kPoints, 3, nullptr,
                         2, nullptr, &matrix));
  PetscCall(MatCreateVecs(matrix, exact, &energy.load));
  PetscCall(VecSet(energy.load, 2 * kSpacing * kSpacing));
  PetscCall(MatGetOwnershipRange(matrix, &first, &end));
  for (PetscInt i = first; i < end; ++i) {
    const PetscInt columns[] = {i - 1, i, i + 1 < kPoints ? i + 1 : -1};  // PETSc skips -1
    const PetscScalar stencil[] = {-1, 2, -1};
    const PetscReal t = (i + 1) * kSpacing;
    PetscCall(MatSetValues(matrix, 1, &i, 3, columns, stencil, INSERT_VALUES));
    PetscCall(VecSetValue(*exact, i, t * (1 - t), INSERT_VALUES));
  }
  PetscCall(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  PetscCall(VecAssemblyBegin(*exact));
  return VecAssemblyEnd(*exact);
}

}  // namespace

int main(int argc, char** argv) {
  PetscCall(PetscInitialize(&argc, &argv, nullptr, nullptr));
  PetscCall(TaoA2GDRegister());

  Energy energy;
  Vec exact = nullptr;
  Vec u = nullptr;
  PetscCall(assemble(energy, &exact));
  PetscCall(VecDuplicate(exact, &u));

  Tao tao = nullptr;
  PetscCall(TaoCreate(PETSC_COMM_WORLD, &tao));
  PetscCall(TaoSetType(tao, TAOA2GD));
  PetscCall(TaoSetSolution(tao, u));
  PetscCall(TaoSetObjectiveAndGradient(tao, nullptr, evaluate, &energy));
  PetscCall(TaoA2GDSetMetric(tao, energy.stiffness));  // the solver chooses its PC
  PetscCall(TaoSetTolerances(tao, 0, 0, 1e-8));
  PetscCall(TaoSetFromOptions(tao));
  PetscCall(TaoSolve(tao));

  TaoA2GDStatistics statistics;
  PetscReal error = 0;
  PetscCall(TaoA2GDGetStatistics(tao, &statistics));
  PetscCall(VecAXPY(exact, -1, u));
  PetscCall(VecNorm(exact, NORM_INFINITY, &error));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "evaluations: %" PetscInt_FMT "\nerror: %.2e\n",
                        statistics.evaluations, error));

  PetscCall(TaoDestroy(&tao));
  PetscCall(VecDestroy(&u));
  PetscCall(VecDestroy(&exact));
  PetscCall(VecDestroy(&energy.load));
  PetscCall(MatDestroy(&energy.stiffness));
  return PetscFinalize();
}
