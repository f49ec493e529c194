// An equality constraint, for the solvers that take a subsolver.
#pragma once

#include "solver/fixture.hpp"

namespace a2gd::test {

/// The one constraint sum x = 1, with its Jacobian.
struct SumConstraint {
  explicit SumConstraint(const Job& job) {
    const PetscInt size = globalSize(job.x);
    A2GD_CALL(MatCreateAIJ(PETSC_COMM_WORLD, localSize(value), localSize(job.x), 1, size, size,
                           nullptr, size, nullptr, jacobian.out()));
    for (PetscInt i = 0; i < size; ++i) A2GD_CALL(MatSetValue(jacobian, 0, i, 1, INSERT_VALUES));
    A2GD_CALL(MatAssemblyBegin(jacobian, MAT_FINAL_ASSEMBLY));
    A2GD_CALL(MatAssemblyEnd(jacobian, MAT_FINAL_ASSEMBLY));
  }

  static PetscErrorCode evaluate(Tao, Vec x, Vec out, void*) {
    PetscScalar sum = 0;
    PetscCall(VecSum(x, &sum));
    return VecSet(out, sum - 1);
  }
  static PetscErrorCode keepJacobian(Tao, Vec, Mat, Mat, void*) { return PETSC_SUCCESS; }

  Owned<Vec> value = vecOf({0});
  Owned<Mat> jacobian;
};

}  // namespace a2gd::test
