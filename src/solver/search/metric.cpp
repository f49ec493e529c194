#include "search/metric.hpp"

#include <cmath>

#include "search/problem_data.hpp"
#include "support/collective.hpp"
#include "support/float_traps.hpp"
#include "support/vec_array.hpp"

namespace a2gd {
namespace {

[[noreturn]] void rejectIndefiniteMetric(const std::string& evidence) {
  throw Error("the metric is not positive definite: " + evidence, PETSC_ERR_ARG_WRONG);
}

void requirePositiveDiagonal(Mat matrix) {
  PetscBool hasDiagonal = PETSC_FALSE;
  A2GD_CALL(MatHasOperation(matrix, MATOP_GET_DIAGONAL, &hasDiagonal));
  if (!hasDiagonal) return;
  Owned<Vec> diagonal;
  A2GD_CALL(MatCreateVecs(matrix, nullptr, diagonal.out()));
  A2GD_CALL(MatGetDiagonal(matrix, diagonal));
  PetscInt row = 0;
  PetscReal least = 0;
  A2GD_CALL(VecMin(diagonal, &row, &least));
  if (!(least > 0)) rejectIndefiniteMetric(concat("its diagonal holds ", least, " in row ", row));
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

Metric::Metric(Tao tao) : tao_(tao) {
  A2GD_CALL(PCCreate(commOf(tao), pc_.out()));
  A2GD_CALL(PetscObjectIncrementTabLevel(asObject(pc()), asObject(tao), 1));
  A2GD_CALL(PCSetType(pc_, PCNONE));
  adoptPrefix();
}

bool Metric::isIdentity() const { return hasType(pc(), PCNONE); }

void Metric::adoptPrefix() {
  const char* prefix = nullptr;
  A2GD_CALL(TaoGetOptionsPrefix(tao_, &prefix));
  A2GD_CALL(PCSetOptionsPrefix(pc_, prefix));
  A2GD_CALL(PCAppendOptionsPrefix(pc_, "tao_a2gd_"));
  PetscOptions database = nullptr;
  A2GD_CALL(PetscObjectGetOptions(asObject(tao_), &database));
  A2GD_CALL(PetscObjectSetOptions(asObject(pc()), database));
}

void Metric::setFromOptions() {
  adoptPrefix();
  A2GD_CALL(PCSetFromOptions(pc_));
}

void Metric::setUp(Vec x) {
  if (Mat given = ProblemData::of(tao_).metric) return build(given, x);
  refresh(x);
}

void Metric::refresh(Vec x) {
  Mat hessian = nullptr;
  Mat forPreconditioner = nullptr;
  A2GD_CALL(TaoGetHessian(tao_, &hessian, &forPreconditioner, nullptr, nullptr));
  if (!hessian) {
    throw Error(ProblemData::of(tao_).metric
                    ? "refreshing the metric needs a Hessian: call TaoSetHessian()"
                    : "the metric's PC needs a matrix: call TaoA2GDSetMetric() or TaoSetHessian()",
                PETSC_ERR_ARG_WRONGSTATE);
  }
  if (!forPreconditioner) forPreconditioner = hessian;
  A2GD_CALL_BACK(TaoComputeHessian(tao_, x, hessian, forPreconditioner));
  build(forPreconditioner, x);
}

void Metric::build(Mat matrix, Vec x) {
  MPI_Comm comm = commOf(tao_);
  PetscInt rows = 0;
  PetscInt columns = 0;
  A2GD_CALL(MatGetLocalSize(matrix, &rows, &columns));
  collectively(comm, [&] {
    if (rows == localSize(x) && columns == rows) return;
    throw Error(concat("the metric does not match the solution: ", rows, " by ", columns,
                       " against ", localSize(x), " entries on rank ", rankOf(comm)));
  });
  requirePositiveDiagonal(matrix);

  PetscBool hasMatrix = PETSC_FALSE;
  Mat previous = nullptr;
  A2GD_CALL(PCGetOperatorsSet(pc_, nullptr, &hasMatrix));
  if (hasMatrix) A2GD_CALL(PCGetOperators(pc_, nullptr, &previous));
  if (previous && previous != matrix) A2GD_CALL(PCReset(pc_));  // the size may have changed
  A2GD_CALL(PCSetOperators(pc_, matrix, matrix));
  A2GD_CALL(PCSetUp(pc_));
  A2GD_CALL(PCSetUpOnBlocks(pc_));

  PCFailedReason failure = PC_NOERROR;
  A2GD_CALL(PCGetFailedReason(pc_, &failure));
  if (allReduce(comm, failure == PC_NOERROR ? 0 : 1) > 0) {
    rejectIndefiniteMetric("its PC could not be set up");
  }
  requirePositivePivots(pc_);
}

void Metric::getInverseDiagonal(Vec diagonal) const {
  const Owned<Vec> ones = duplicate(diagonal);
  A2GD_CALL(VecSet(ones, 1));
  apply(ones, diagonal);
  PetscReal least = 0;
  A2GD_CALL(VecMin(diagonal, nullptr, &least));
  if (!(least > 0)) rejectIndefiniteMetric(concat("its inverse has the diagonal entry ", least));
}

void Metric::requirePositive(const SegmentSums& sums) {
  constexpr double kRounding = 1e-6;
  if (!std::isfinite(sums.residual2 + sums.dualResidual2)) return;
  const bool pointsUphill = sums.residual2 > 0 && !(sums.dualResidual2 > 0);
  if (pointsUphill || sums.gradientChange2 < -kRounding * sums.after2) {
    rejectIndefiniteMetric("g' M^-1 g is not positive for some vector g");
  }
}

}  // namespace a2gd
