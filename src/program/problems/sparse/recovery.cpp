#include "problems/sparse/recovery.hpp"

#include <a2gd/a2gd.h>

#include <cfloat>
#include <numeric>
#include <vector>

#include "problems/quadratic.hpp"
#include "problems/spectrum.hpp"
#include "support/vec_array.hpp"

namespace a2gd {

SparseRecovery::SparseRecovery(const RecoveryData& data, const Settings& settings)
    : matrix_(Owned<Mat>::share(data.matrix)),
      rhs_(Owned<Vec>::share(data.rhs)),
      start_(Owned<Vec>::share(data.start)),
      misfit_(duplicate(data.rhs)),
      settings_(settings) {
  if (start_) return;
  A2GD_CALL(MatCreateVecs(matrix_, start_.out(), nullptr));
  A2GD_CALL(VecZeroEntries(start_));
}

Owned<Vec> SparseRecovery::createStart() const { return copyOf(start_); }

PetscReal SparseRecovery::evaluateShare(Vec x, Vec gradient) {
  A2GD_CALL(MatMult(matrix_, x, misfit_));
  A2GD_CALL(VecAXPY(misfit_, -1, rhs_));
  A2GD_CALL(MatMultTranspose(matrix_, misfit_, gradient));
  const ReadArray misfit(misfit_);
  return std::transform_reduce(misfit.begin(), misfit.end(), misfit.begin(), 0.0) / 2;
}

CurvatureBounds SparseRecovery::curvatureBounds() {
  const bool wide = globalSize(rhs_) < globalSize(start_);
  if (wide) return {largestEigenvalue(normalMatrix()), 0};
  return extremeEigenvalues(normalMatrix());
}

Owned<Vec> SparseRecovery::unequalScales() {
  constexpr PetscReal kWideSpread = 1e6;
  Owned<Vec> squares = duplicate(start_);
  A2GD_CALL(MatGetDiagonal(columnMetric(), squares));
  PetscReal smallest = 0, largest = 0;
  A2GD_CALL(VecMin(squares, nullptr, &smallest));
  A2GD_CALL(VecMax(squares, nullptr, &largest));
  if (largest <= kWideSpread * smallest) return {};
  return squares;
}

void SparseRecovery::configure(Tao tao) {
  const bool penalised = settings_.lambda > 0;
  const bool separable = !penalised || settings_.penalty == SparsityPenalty::kL1;
  if (!penalised) {
    attachHessian(tao);
  } else if (separable) {
    A2GD_CALL(TaoA2GDSetL1(tao, settings_.lambda, nullptr));
  } else {
    A2GD_CALL(TaoA2GDSetL12(tao, settings_.lambda));
  }

  PC pc = nullptr;
  A2GD_CALL(TaoA2GDGetPC(tao, &pc));
  if (!pc) return;
  A2GD_CALL(TaoA2GDSetMetric(tao, columnMetric()));
  if (separable && settings_.scalesColumns) A2GD_CALL(PCSetType(pc, PCJACOBI));
}

void SparseRecovery::attachHessian(Tao tao) {
  hessian_ = normalMatrix();
  setConstantHessian(tao, hessian_);
  KSP newtonSolver = nullptr;
  A2GD_CALL(TaoGetKSP(tao, &newtonSolver));
  if (!newtonSolver) return;
  // PETSc's default, ILU, needs the entries of A'A.
  PC pc = nullptr;
  A2GD_CALL(KSPGetPC(newtonSolver, &pc));
  A2GD_CALL(PCSetType(pc, PCNONE));
}

Owned<Mat> SparseRecovery::normalMatrix() const {
  Owned<Mat> normal;
  A2GD_CALL(MatCreateNormal(matrix_, normal.out()));
  return normal;
}

Owned<Mat> SparseRecovery::columnMetric() const {
  std::vector<PetscReal> norms(globalSize(start_));
  A2GD_CALL(MatGetColumnNorms(matrix_, NORM_2, norms.data()));
  const PetscInt size = localSize(start_);
  Owned<Mat> metric;
  A2GD_CALL(MatCreateAIJ(commOf(start_.get()), size, size, PETSC_DETERMINE, PETSC_DETERMINE, 1,
                         nullptr, 0, nullptr, metric.out()));
  // An empty column has no scale of its own, and its unknown never moves.
  for (PetscInt j = firstIndex(start_), last = j + size; j < last; ++j) {
    const PetscReal square = norms[j] * norms[j];
    A2GD_CALL(MatSetValue(metric, j, j, square >= DBL_MIN ? square : 1, INSERT_VALUES));
  }
  A2GD_CALL(MatAssemblyBegin(metric, MAT_FINAL_ASSEMBLY));
  A2GD_CALL(MatAssemblyEnd(metric, MAT_FINAL_ASSEMBLY));
  return metric;
}

}  // namespace a2gd
