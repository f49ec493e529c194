// Matrices with known spectra, and a solve to a tight tolerance.
#pragma once

#include <a2gd/a2gd.h>

#include <functional>

#include "problems/problem.hpp"
#include "support/petsc_test.hpp"
#include "support/random.hpp"
#include "support/vec_array.hpp"

namespace a2gd::test {

/// The five-point Laplacian on a square grid, plus `shift` times the identity.
inline Owned<Mat> gridLaplacian(PetscInt side, PetscReal shift = 0) {
  Owned<Mat> matrix;
  A2GD_CALL(MatCreateAIJ(PETSC_COMM_WORLD, PETSC_DECIDE, PETSC_DECIDE, side * side, side * side, 5,
                         nullptr, 4, nullptr, matrix.out()));
  PetscInt first = 0, last = 0;
  A2GD_CALL(MatGetOwnershipRange(matrix, &first, &last));
  for (PetscInt row = first; row < last; ++row) {
    const auto set = [&](bool inside, PetscInt column, PetscReal value) {
      if (inside) A2GD_CALL(MatSetValue(matrix, row, column, value, INSERT_VALUES));
    };
    set(true, row, 4 + shift);
    set(row % side > 0, row - 1, -1);
    set(row % side < side - 1, row + 1, -1);
    set(row / side > 0, row - side, -1);
    set(row / side < side - 1, row + side, -1);
  }
  A2GD_CALL(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  A2GD_CALL(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  return matrix;
}

/// The smallest eigenvalue of gridLaplacian(side); the largest is 8 less this.
inline PetscReal lowestMode(PetscInt side) { return 4 - 4 * std::cos(M_PI / (side + 1)); }

/// A standard normal vector that the matrix can multiply.
inline Owned<Vec> normalVector(Mat matrix, std::uint64_t seed) {
  Owned<Vec> vec;
  A2GD_CALL(MatCreateVecs(matrix, vec.out(), nullptr));
  const PetscInt first = firstIndex(vec);
  const WriteArray entries(vec);
  for (PetscInt i = 0; i < entries.size(); ++i) entries[i] = RandomStream(seed, first + i).normal();
  return vec;
}

inline Owned<Vec> product(Mat matrix, Vec x) {
  Owned<Vec> result;
  A2GD_CALL(MatCreateVecs(matrix, nullptr, result.out()));
  A2GD_CALL(MatMult(matrix, x, result));
  return result;
}

inline PetscReal distance(Vec a, Vec b) {
  const Owned<Vec> difference = copyOf(a);
  A2GD_CALL(VecAXPY(difference, -1, b));
  return norm2(difference);
}

/// Expects convergence.
inline Owned<Vec> minimise(Problem& problem, PetscReal tolerance, TaoType type = TAOA2GD) {
  A2GD_CALL(TaoA2GDRegister());
  Owned<Tao> tao;
  A2GD_CALL(TaoCreate(PETSC_COMM_WORLD, tao.out()));
  A2GD_CALL(TaoSetType(tao, type));
  A2GD_CALL(TaoSetTolerances(tao, 0, 0, tolerance));
  A2GD_CALL(TaoSetMaximumIterations(tao, 50000));
  A2GD_CALL(TaoSetMaximumFunctionEvaluations(tao, 100000));
  problem.attach(tao);
  A2GD_CALL(TaoSetFromOptions(tao));
  A2GD_CALL(TaoSolve(tao));
  TaoConvergedReason reason = TAO_CONTINUE_ITERATING;
  A2GD_CALL(TaoGetConvergedReason(tao, &reason));
  EXPECT_GT(reason, 0) << type << ": " << TaoConvergedReasons[reason];
  Vec x = nullptr;
  A2GD_CALL(TaoGetSolution(tao, &x));
  return Owned<Vec>::share(x);
}

}  // namespace a2gd::test
