#include "geometry/pc_metric.hpp"

#include <cmath>

#include "geometry/metric_matrix.hpp"
#include "problem/problem_data.hpp"
#include "problem/smooth_summands.hpp"
#include "support/collective.hpp"
#include "support/float_traps.hpp"
#include "support/vec_array.hpp"

namespace a2gd {
namespace {

/// Not collective.
void requirePositiveDiagonal(Vec diagonal) {
  const ReadArray entries(diagonal);
  for (PetscInt i = 0; i < entries.size(); ++i) {
    if (entries[i] > 0) continue;
    rejectIndefiniteMetric(
        concat("its diagonal holds ", entries[i], " in row ", firstIndex(diagonal) + i));
  }
}

/// PETSc's own Cholesky is an LDL^T factorisation, which succeeds on indefinite matrices.
void requirePositivePivots(PC pc) {
  if (!hasType(pc, PCCHOLESKY)) return;
  MatSolverType package = nullptr;
  A2GD_CALL(PCFactorGetMatSolverType(pc, &package));
  Mat factor = nullptr;
  A2GD_CALL(PCFactorGetMatrix(pc, &factor));
  if (!package || std::string(package) != MATSOLVERPETSC || !hasType(factor, MATSEQSBAIJ)) return;
  PetscInt blockSize = 0;
  A2GD_CALL(MatGetBlockSize(factor, &blockSize));
  if (blockSize != 1) return;
  PetscInt negative = 0;
  PetscInt zero = 0;
  PetscInt positive = 0;
  A2GD_CALL(MatGetInertia(factor, &negative, &zero, &positive));
  if (negative + zero > 0) rejectIndefiniteMetric("its factor has a pivot that is not positive");
}

}  // namespace

PcMetric::PcMetric(Tao tao) : tao_(tao) {
  A2GD_CALL(PCCreate(commOf(tao), pc_.out()));
  A2GD_CALL(PetscObjectIncrementTabLevel(asObject(pc()), asObject(tao), 1));
  A2GD_CALL(PCSetType(pc_, PCNONE));
  adoptPrefix();
}

bool PcMetric::isIdentity() const { return hasType(pc(), PCNONE); }

bool PcMetric::hasNullSpace() const {
  Mat matrix = ProblemData::of(tao_).metric;
  if (!matrix) A2GD_CALL(TaoGetHessian(tao_, nullptr, &matrix, nullptr, nullptr));
  MatNullSpace nullSpace = nullptr;
  if (matrix) A2GD_CALL(MatGetNullSpace(matrix, &nullSpace));
  return nullSpace != nullptr;
}

void PcMetric::adoptPrefix() {
  const char* prefix = nullptr;
  A2GD_CALL(TaoGetOptionsPrefix(tao_, &prefix));
  A2GD_CALL(PCSetOptionsPrefix(pc_, prefix));
  A2GD_CALL(PCAppendOptionsPrefix(pc_, "tao_a2gd_"));
  PetscOptions database = nullptr;
  A2GD_CALL(PetscObjectGetOptions(asObject(tao_), &database));
  A2GD_CALL(PetscObjectSetOptions(asObject(pc()), database));
}

void PcMetric::setFromOptions() {
  adoptPrefix();
  A2GD_CALL(PCSetFromOptions(pc_));
}

void PcMetric::beginSolve(Vec x) {
  hessianPoint_.reset();
  matrix_ = Owned<Mat>::share(ProblemData::of(tao_).metric);
  followsHessian_ = !matrix_;
  if (followsHessian_) takeHessian(x);
}

Owned<Mat> PcMetric::hessianAt(Vec x) const {
  Mat hessian = nullptr;
  Mat forPreconditioner = nullptr;
  A2GD_CALL(TaoGetHessian(tao_, &hessian, &forPreconditioner, nullptr, nullptr));
  if (!hessian) return hessianOfSmoothSummands(tao_, x);
  if (!forPreconditioner) forPreconditioner = hessian;
  A2GD_CALL_BACK(TaoComputeHessian(tao_, x, hessian, forPreconditioner));
  return Owned<Mat>::share(forPreconditioner);
}

void PcMetric::takeHessian(Vec x) {
  matrix_ = hessianAt(x);
  if (!matrix_) {
    throw Error(ProblemData::of(tao_).metric
                    ? "refreshing the metric needs a Hessian: call TaoSetHessian()"
                    : "the metric's PC needs a matrix: call TaoA2GDSetMetric() or TaoSetHessian()",
                PETSC_ERR_ARG_WRONGSTATE);
  }
  hessianPoint_ = copyOf(x);
  shift_ = 0;
}

void PcMetric::restoreHessian() {
  const double shift = shift_;
  takeHessian(hessianPoint_);
  while (shift_ < shift && regularise()) continue;
}

bool PcMetric::regularise() {
  shift_ = std::max(10 * shift_, 1e-3);
  Owned<Mat> safer = shift_ < 200 ? shifted(matrix_, shift_) : Owned<Mat>();
  if (!safer) return false;
  matrix_ = std::move(safer);
  return true;
}

void PcMetric::build(Vec x, Vec inverseDiagonal, bool willApply) {
  Mat matrix = matrix_;
  MPI_Comm comm = commOf(tao_);
  PetscInt rows = 0;
  PetscInt columns = 0;
  A2GD_CALL(MatGetLocalSize(matrix, &rows, &columns));
  collectively(comm, [&] {
    if (rows == localSize(x) && columns == rows) return;
    throw Error(concat("the metric does not match the solution: ", rows, " by ", columns,
                       " against ", localSize(x), " entries on rank ", rankOf(comm)));
  });
  const Owned<Vec> diagonal = diagonalOf(matrix);
  collectively<IndefiniteMetric>(comm, [&] { requirePositiveDiagonal(diagonal); });
  MatNullSpace nullSpace = nullptr;
  if (!free_) A2GD_CALL(MatGetNullSpace(matrix, &nullSpace));  // held entries pin it down
  nullSpace_ = Owned<MatNullSpace>::share(nullSpace);
  projected_ = nullSpace ? duplicate(x) : Owned<Vec>();
  if (nullSpace && diagonal) nullScale_ = std::sqrt(globalSize(x)) / norm2(diagonal);
  if (willApply || isDiagonal()) {
    setUpPc(free_ ? restrictedTo(matrix, free_, diagonal) : Owned<Mat>::share(matrix));
  }
  if (!inverseDiagonal) return;
  const Owned<Vec> ones = duplicate(x);
  A2GD_CALL(VecSet(ones, 1));
  if (isDiagonal()) return A2GD_CALL(PCApply(pc_, ones, inverseDiagonal));
  A2GD_CALL(VecPointwiseDivide(inverseDiagonal, ones, diagonal ? diagonal : ones));
}

void PcMetric::setUpPc(Mat matrix) {
  PetscBool hasMatrix = PETSC_FALSE;
  Mat previous = nullptr;
  A2GD_CALL(PCGetOperatorsSet(pc_, nullptr, &hasMatrix));
  if (hasMatrix) A2GD_CALL(PCGetOperators(pc_, nullptr, &previous));
  // Some PCs never recover from a reset, so it is kept for a matrix of another size or type.
  if (previous && previous != matrix && !haveSameShape(previous, matrix)) A2GD_CALL(PCReset(pc_));
  A2GD_CALL(PCSetOperators(pc_, matrix, matrix));
  A2GD_CALL(PCSetUp(pc_));
  A2GD_CALL(PCSetUpOnBlocks(pc_));

  PCFailedReason failure = PC_NOERROR;
  A2GD_CALL(PCGetFailedReason(pc_, &failure));
  if (allReduce(commOf(tao_), failure == PC_NOERROR ? 0 : 1) > 0) {
    rejectIndefiniteMetric("its PC could not be set up");
  }
  requirePositivePivots(pc_);
}

// With P the projection off the null space, M^-1 is P PC P + scale (I - P). The last term keeps it
// definite, should h not share the null space.
void PcMetric::apply(Vec gradient, Vec descent) const {
  if (!nullSpace_) return A2GD_CALL_BACK(PCApply(pc_, gradient, descent));
  A2GD_CALL(VecCopy(gradient, projected_));
  A2GD_CALL(MatNullSpaceRemove(nullSpace_, projected_));
  A2GD_CALL_BACK(PCApply(pc_, projected_, descent));
  A2GD_CALL(MatNullSpaceRemove(nullSpace_, descent));
  A2GD_CALL(VecAXPBYPCZ(descent, nullScale_, -nullScale_, 1, gradient, projected_));
}

void PcMetric::persist(Archive& archive, Vec model) {
  bool hasHessian = hessianPoint_ != nullptr;
  archive("has_hessian", hasHessian)("shift", shift_);
  if (!hasHessian) hessianPoint_.reset();
  if (hasHessian && !hessianPoint_) hessianPoint_ = duplicate(model);
  archive.vec("hessian_point", hessianPoint_).vec("free", free_);
}

}  // namespace a2gd
