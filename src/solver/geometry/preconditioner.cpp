#include "geometry/preconditioner.hpp"

#include <cmath>

#include "geometry/metric_matrix.hpp"
#include "sparsity/sparse_rows.hpp"
#include "support/float_traps.hpp"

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
  if (hasType(pc, PCREDUNDANT)) {
    KSP inner = nullptr;
    A2GD_CALL(PCRedundantGetKSP(pc, &inner));
    A2GD_CALL(KSPGetPC(inner, &pc));
    A2GD_CALL(PCSetUp(pc));  // newer releases of PETSc put that off
  }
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

/// With any other, the count grows with the mesh anyway, and smoothing would spoil the steps.
bool isNearlyExact(PC pc) {
  return hasAnyType(pc, {PCCHOLESKY, PCLU, PCREDUNDANT, PCHYPRE, PCGAMG, PCML, PCMG});
}

}  // namespace

void Preconditioner::take(Mat matrix, Vec model) {
  requireSizeOf(model, matrix, "the metric");
  matrix_ = Owned<Mat>::share(matrix);
  takesSprings_ = isSparse(matrix) && isNearlyExact(pc_);
  bridge_ = VecBridge(matrix, model);
  sprung_.reset();
  diagonal_ = VecBridge::like(model, diagonalOf(matrix));
  collectively<IndefiniteMetric>(commOf(model), [&] { requirePositiveDiagonal(diagonal_); });
  MatNullSpace nullSpace = nullptr;
  A2GD_CALL(MatGetNullSpace(matrix, &nullSpace));
  nullSpace_ = Owned<MatNullSpace>::share(nullSpace);
  projected_ = nullSpace ? copyOf(bridge_.flat(model)) : Owned<Vec>();
  if (nullSpace && diagonal_) nullScale_ = std::sqrt(globalSize(model)) / norm2(diagonal_);
}

Owned<Mat> Preconditioner::heldMatrix() {
  if (!contact_.free || !diagonal_) return Owned<Mat>::share(matrix_);
  if (!hasSprings()) {
    const Owned<Vec> free = copyOf(bridge_.flat(contact_.free));
    return restrictedTo(matrix_, free, bridge_.flat(diagonal_));
  }
  if (!sprung_) {
    sprung_ = aijCopyOf(matrix_);
    A2GD_CALL(MatSetNullSpace(sprung_, nullptr));
    weights_ = VecBridge::like(contact_.free, jacobiWeightsOf(sprung_));
  }
  const Owned<Vec> stiffer = copyOf(contact_.stiffness);
  A2GD_CALL(VecAXPY(stiffer, 1, diagonal_));
  A2GD_CALL(MatDiagonalSet(sprung_, bridge_.flat(stiffer), INSERT_VALUES));
  return Owned<Mat>::share(sprung_);
}

void Preconditioner::setOperator(Mat matrix) {
  PetscBool hasMatrix = PETSC_FALSE;
  Mat previous = nullptr;
  A2GD_CALL(PCGetOperatorsSet(pc_, nullptr, &hasMatrix));
  if (hasMatrix) A2GD_CALL(PCGetOperators(pc_, nullptr, &previous));
  // Some PCs never recover from a reset, so it is kept for a matrix of another size or type.
  if (previous && previous != matrix && !haveSameShape(previous, matrix)) A2GD_CALL(PCReset(pc_));
  A2GD_CALL(PCSetOperators(pc_, matrix, matrix));
}

void Preconditioner::setUp() {
  if (!takesSprings_) contact_.stiffness.reset();
  setOperator(heldMatrix());
  A2GD_CALL(PCSetUp(pc_));
  A2GD_CALL(PCSetUpOnBlocks(pc_));
  PCFailedReason failure = PC_NOERROR;
  A2GD_CALL(PCGetFailedReason(pc_, &failure));
  if (allReduce(commOf(pc()), failure == PC_NOERROR ? 0 : 1) > 0) {
    rejectIndefiniteMetric("its PC could not be set up");
  }
  requirePositivePivots(pc_);
}

// Chebyshev's iteration, for a cycle times M that has its spectrum in [kLeast, 1]. Of an odd degree
// it is positive definite for any positive spectrum, and unlike a Krylov method it is a fixed
// operator.
void Preconditioner::cycle(Vec in, Vec out) const {
  if (isOfApplication_) return A2GD_CALL_BACK(PCApply(pc_, in, out));
  A2GD_CALL(PCApply(pc_, in, out));
  if (cycles_ == 1) return;
  constexpr double kLeast = 0.1, kCentre = (1 + kLeast) / 2, kRadius = (1 - kLeast) / 2;
  Mat matrix = nullptr;
  A2GD_CALL(PCGetOperators(pc_, nullptr, &matrix));
  for (Owned<Vec>& vec : chebyshev_) provide(vec, true, in);
  const auto& [update, residual, correction] = chebyshev_;
  A2GD_CALL(VecScale(out, 1 / kCentre));
  A2GD_CALL(VecCopy(out, update));
  double rho = kRadius / kCentre;
  for (int k = 1; k < cycles_; ++k) {
    A2GD_CALL(MatResidual(matrix, in, out, residual));
    A2GD_CALL(PCApply(pc_, residual, correction));
    const double next = 1 / (2 * kCentre / kRadius - rho);
    A2GD_CALL(VecAXPBY(update, 2 * next / kRadius, next * std::exchange(rho, next), correction));
    A2GD_CALL(VecAXPY(out, 1, update));
  }
}

// With P the projection off the null space, M^-1 is P PC P + scale (I - P). The last term keeps it
// definite, should h not share the null space. Held entries pin that space down.
void Preconditioner::apply(Vec gradient, Vec descent) const {
  if (!nullSpace_ || contact_.free) return applyPc(gradient, descent);
  bridge_.run(gradient, descent, [this](Vec in, Vec out) {
    A2GD_CALL(VecCopy(in, projected_));
    A2GD_CALL(MatNullSpaceRemove(nullSpace_, projected_));
    cycle(projected_, out);
    A2GD_CALL(MatNullSpaceRemove(nullSpace_, out));
    A2GD_CALL(VecAXPBYPCZ(out, nullScale_, -nullScale_, 1, in, projected_));
  });
}

void Preconditioner::applyPc(Vec in, Vec out) const {
  bridge_.run(in, out, [this](Vec x, Vec y) { cycle(x, y); });
}

void Preconditioner::multiply(Vec in, Vec product) const {
  bridge_.run(in, product, [this](Vec x, Vec y) { A2GD_CALL(MatMult(matrix_, x, y)); });
}

}  // namespace a2gd
