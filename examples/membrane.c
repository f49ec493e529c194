/* A TAO program that knows nothing of A2GD, and gives only gradients. A membrane on the unit square
   is fixed at its edges and carries an even load. Its shape u minimises the integral of
   |grad u|^2 / 2 + u^4 - 10 u. -da_grid_x and -da_grid_y set the size of the grid. */
#include <petscdmda.h>
#include <petsctao.h>

static const PetscReal kLoad = 10;

static PetscErrorCode Evaluate(Tao tao, Vec x, PetscReal* value, Vec gradient, void* evaluations) {
  DM grid;
  DMDALocalInfo part;
  Vec local;
  PetscScalar **u, **slope;
  PetscReal energy = 0;

  PetscCall(VecGetDM(x, &grid));
  PetscCall(DMDAGetLocalInfo(grid, &part));
  PetscCall(DMGetLocalVector(grid, &local));
  PetscCall(VecZeroEntries(local)); /* the ghost points beyond the edges stay 0 */
  PetscCall(DMGlobalToLocal(grid, x, INSERT_VALUES, local));
  PetscCall(DMDAVecGetArrayRead(grid, local, (void*)&u));
  PetscCall(DMDAVecGetArray(grid, gradient, (void*)&slope));

  const PetscReal hx = 1 / (PetscReal)(part.mx + 1), hy = 1 / (PetscReal)(part.my + 1);
  for (PetscInt j = part.ys; j < part.ys + part.ym; ++j) {
    for (PetscInt i = part.xs; i < part.xs + part.xm; ++i) {
      const PetscReal height = u[j][i], cube = height * height * height;
      const PetscReal tension = (2 * height - u[j][i - 1] - u[j][i + 1]) / (hx * hx) +
                                (2 * height - u[j - 1][i] - u[j + 1][i]) / (hy * hy);
      energy += hx * hy * height * (tension / 2 + cube - kLoad);
      slope[j][i] = hx * hy * (tension + 4 * cube - kLoad);
    }
  }

  PetscCall(DMDAVecRestoreArray(grid, gradient, (void*)&slope));
  PetscCall(DMDAVecRestoreArrayRead(grid, local, (void*)&u));
  PetscCall(DMRestoreLocalVector(grid, &local));
  PetscCallMPI(
      MPI_Allreduce(&energy, value, 1, MPIU_REAL, MPI_SUM, PetscObjectComm((PetscObject)tao)));
  ++*(int*)evaluations;
  return (PetscErrorCode)0;
}

int main(int argc, char** argv) {
  DM grid;
  Tao tao;
  Vec x;
  PetscReal peak;
  int evaluations = 0;

  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscCall(DMDACreate2d(PETSC_COMM_WORLD, DM_BOUNDARY_GHOSTED, DM_BOUNDARY_GHOSTED,
                         DMDA_STENCIL_STAR, 100, 100, PETSC_DECIDE, PETSC_DECIDE, 1, 1, NULL, NULL,
                         &grid));
  PetscCall(DMSetFromOptions(grid));
  PetscCall(DMSetUp(grid));
  PetscCall(DMCreateGlobalVector(grid, &x));

  PetscCall(TaoCreate(PETSC_COMM_WORLD, &tao));
  PetscCall(TaoSetSolution(tao, x));
  PetscCall(TaoSetObjectiveAndGradient(tao, NULL, Evaluate, &evaluations));
  PetscCall(TaoSetTolerances(tao, 0, 0, 1e-5));
  PetscCall(TaoSetFromOptions(tao));
  PetscCall(TaoSolve(tao));

  PetscCall(VecMax(x, NULL, &peak));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "peak %.4f after %d evaluations\n", peak, evaluations));

  PetscCall(TaoDestroy(&tao));
  PetscCall(VecDestroy(&x));
  PetscCall(DMDestroy(&grid));
  return PetscFinalize();
}
