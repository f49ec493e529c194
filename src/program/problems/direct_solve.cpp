#include "problems/direct_solve.hpp"

#include "support/collective.hpp"
#include "support/vec_array.hpp"

namespace a2gd {
namespace {

constexpr bool kHaveCholmod = PetscDefined(HAVE_SUITESPARSE);
constexpr const char* kSupernodalOption = "-direct_mat_cholmod_factor";
constexpr const char* kVerbosityOption = "-direct_mat_cholmod_print";

/// The whole matrix on rank 0, and an empty one elsewhere.
Owned<Mat> gatherMatrix(Mat matrix) {
  if (hasType(matrix, MATSEQAIJ)) return Owned<Mat>::share(matrix);
  PetscInt order = 0;
  A2GD_CALL(MatGetSize(matrix, &order, nullptr));
  Owned<IS> all;
  A2GD_CALL(
      ISCreateStride(PETSC_COMM_SELF, rankOf(commOf(matrix)) == 0 ? order : 0, 0, 1, all.out()));
  const IS indices = all;
  Mat* parts = nullptr;
  A2GD_CALL(MatCreateSubMatrices(matrix, 1, &indices, &indices, MAT_INITIAL_MATRIX, &parts));
  Owned<Mat> whole;
  A2GD_CALL(MatDuplicate(parts[0], MAT_COPY_VALUES, whole.out()));
  A2GD_CALL(MatDestroySubMatrices(1, &parts));
  return whole;
}

Owned<Mat> analyse(Mat matrix, const MatFactorInfo& info) {
  Owned<Mat> factor;
  A2GD_CALL(MatGetFactor(matrix, choleskyPackage(), MAT_FACTOR_CHOLESKY, factor.out()));
  A2GD_CALL(MatSetOptionsPrefix(factor, "direct_"));
  Owned<IS> rows, columns;
  if (!kHaveCholmod) A2GD_CALL(MatGetOrdering(matrix, MATORDERINGND, rows.out(), columns.out()));
  // CHOLMOD's other form, LDL', would accept negative pivots.
  A2GD_CALL(PetscOptionsSetValue(nullptr, kSupernodalOption, "supernodal"));
  A2GD_CALL(PetscOptionsSetValue(nullptr, kVerbosityOption, "0"));
  A2GD_CALL(MatCholeskyFactorSymbolic(factor, matrix, rows, &info));
  A2GD_CALL(PetscOptionsClearValue(nullptr, kSupernodalOption));
  A2GD_CALL(PetscOptionsClearValue(nullptr, kVerbosityOption));
  return factor;
}

/// Null if the sequential matrix is not positive definite.
Owned<Mat> factorCholesky(Mat matrix) {
  MatFactorInfo info;
  A2GD_CALL(MatFactorInfoInitialize(&info));
  info.fill = 5;
  Owned<Mat> factor = analyse(matrix, info);

  A2GD_CALL(PetscPushErrorHandler(PetscReturnErrorHandler, nullptr));
  const PetscErrorCode code = MatCholeskyFactorNumeric(factor, matrix, &info);
  A2GD_CALL(PetscPopErrorHandler());
  if (code == PETSC_ERR_MAT_CH_ZRPVT) return {};
  if (code != PETSC_SUCCESS) throw Error("the Cholesky factor does not fit in memory", code);

  MatFactorError fault = MAT_FACTOR_NOERROR;
  A2GD_CALL(MatFactorGetError(factor, &fault));
  if (fault != MAT_FACTOR_NOERROR) return {};
  PetscInt negative = 0, zero = 0, positive = 0;
  if (!kHaveCholmod) A2GD_CALL(MatGetInertia(factor, &negative, &zero, &positive));
  if (negative + zero > 0) return {};
  return factor;
}

}  // namespace

MatSolverType choleskyPackage() { return kHaveCholmod ? MATSOLVERCHOLMOD : MATSOLVERPETSC; }

Owned<Vec> solveDirect(Mat matrix, Vec rhs) {
  Owned<Vec> solution = duplicate(rhs);
  if (globalSize(rhs) == 0) return solution;
  const Owned<Mat> whole = gatherMatrix(matrix);
  Owned<VecScatter> toRoot;
  Owned<Vec> wholeRhs;
  A2GD_CALL(VecScatterCreateToZero(rhs, toRoot.out(), wholeRhs.out()));
  A2GD_CALL(VecScatterBegin(toRoot, rhs, wholeRhs, INSERT_VALUES, SCATTER_FORWARD));
  A2GD_CALL(VecScatterEnd(toRoot, rhs, wholeRhs, INSERT_VALUES, SCATTER_FORWARD));

  const Owned<Vec> wholeSolution = duplicate(wholeRhs);
  onRoot(commOf(matrix), [&] {
    const Owned<Mat> factor = factorCholesky(whole);
    if (!factor) throw Error("the matrix is not positive definite: it has no Cholesky factor");
    A2GD_CALL(MatSolve(factor, wholeRhs, wholeSolution));
  });
  A2GD_CALL(VecScatterBegin(toRoot, wholeSolution, solution, INSERT_VALUES, SCATTER_REVERSE));
  A2GD_CALL(VecScatterEnd(toRoot, wholeSolution, solution, INSERT_VALUES, SCATTER_REVERSE));
  return solution;
}

bool hasCholeskyFactor(Mat matrix) {
  const Owned<Mat> whole = gatherMatrix(matrix);
  int found = 0;
  onRoot(commOf(matrix), [&] { found = factorCholesky(whole) ? 1 : 0; });
  return allReduce(commOf(matrix), found) > 0;
}

}  // namespace a2gd
