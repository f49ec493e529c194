#include "sparsity/pc_choice.hpp"

#include <algorithm>

#include "sparsity/sparse_rows.hpp"
#include "support/collective.hpp"
#include "support/mat_row.hpp"

namespace a2gd {
namespace {

struct FactorCost {
  double entries, flops;
};

/// Counts along the elimination tree of a sequential matrix, and stops at the limit.
bool isFactorWithin(Mat matrix, MatOrderingType ordering, const FactorCost& limit) {
  Owned<IS> rows, columns;
  A2GD_CALL(MatGetOrdering(matrix, ordering, rows.out(), columns.out()));
  const PetscInt size = OwnedRows(matrix).last;
  std::vector<PetscInt> order(size), place(size);
  const PetscInt* indices = nullptr;
  A2GD_CALL(ISGetIndices(rows, &indices));
  std::copy_n(indices, size, order.begin());
  A2GD_CALL(ISRestoreIndices(rows, &indices));
  for (PetscInt i = 0; i < size; ++i) place[order[i]] = i;

  std::vector<PetscInt> parent(size, -1), seenIn(size, -1), below(size);
  FactorCost cost{static_cast<double>(size), 0};
  for (PetscInt i = 0; i < size; ++i) {
    const MatRow row(matrix, order[i]);
    for (PetscInt k = 0; k < row.size(); ++k) {
      for (PetscInt j = place[row.column(k)]; j < i && seenIn[j] != i; j = parent[j]) {
        seenIn[j] = i;
        if (parent[j] < 0) parent[j] = i;
        cost.entries += 1;
        cost.flops += 2.0 * static_cast<double>(++below[j]);
      }
    }
    if (cost.entries > limit.entries || cost.flops > limit.flops) return false;
  }
  return true;
}

/// Null if no ordering keeps within the budget.
MatOrderingType orderingFor(Mat matrix, FactorBudget budget, double mostEntries) {
  const double entries = storedEntries(matrix), size = OwnedRows(matrix).last;
  if (isFactorWithin(matrix, MATORDERINGNATURAL, {1.5 * entries, 200 * entries})) {
    return MATORDERINGNATURAL;
  }
  const bool isTight = budget == FactorBudget::tight;
  // On a larger grid, even the ordering would take as long as multigrid's set-up.
  constexpr double kLargestToOrder = 30000;
  if (isTight && size > kLargestToOrder) return nullptr;
  const MatOrderingType ordering = PetscDefined(HAVE_SUITESPARSE) ? MATORDERINGAMD : MATORDERINGND;
  const FactorCost limit{std::min(mostEntries, std::max(1e6, 30 * entries)),
                         isTight ? std::max(3e7, 100 * entries) : 1e9 + 5000 * entries};
  return isFactorWithin(matrix, ordering, limit) ? ordering : nullptr;
}

}  // namespace

bool chooseCholesky(PC pc, Mat matrix, FactorBudget budget) {
  const int ranks = sizeOf(commOf(matrix));
  // Several ranks each factor all of it, which is for small matrices alone.
  const double mostEntries = ranks == 1 ? 1e8 : budget == FactorBudget::tight ? 2e6 : 1e7;
  if (storedEntries(matrix) > (ranks == 1 ? mostEntries : mostEntries / 4)) return false;
  Owned<Mat> whole = Owned<Mat>::share(matrix);
  if (ranks > 1) {
    A2GD_CALL(
        MatCreateRedundantMatrix(matrix, ranks, MPI_COMM_NULL, MAT_INITIAL_MATRIX, whole.out()));
  }
  const MatOrderingType ordering = orderingFor(whole, budget, mostEntries);
  if (!ordering) return false;
  PC factor = pc;
  if (ranks > 1) {
    KSP inner = nullptr;
    A2GD_CALL(PCSetType(pc, PCREDUNDANT));
    A2GD_CALL(PCRedundantGetKSP(pc, &inner));
    A2GD_CALL(KSPGetPC(inner, &factor));
  }
  A2GD_CALL(PCSetType(factor, PCCHOLESKY));
  A2GD_CALL(PCFactorSetMatSolverType(factor, MATSOLVERPETSC));
  A2GD_CALL(PCFactorSetMatOrderingType(factor, ordering));
  A2GD_CALL(PCFactorSetShiftType(factor, MAT_SHIFT_NONE));
  A2GD_CALL(PCFactorSetZeroPivot(factor, 0));  // PETSc's threshold has units
  return true;
}

void chooseMultigrid(PC pc) {
  const char* settings = PetscDefined(HAVE_HYPRE)
                             ? "-pc_type hypre -pc_hypre_boomeramg_coarsen_type HMIS "
                               "-pc_hypre_boomeramg_interp_type ext+i -pc_hypre_boomeramg_P_max 4 "
                               "-pc_hypre_boomeramg_agg_nl 1 -pc_hypre_boomeramg_no_CF "
                               "-pc_hypre_boomeramg_relax_type_down l1-Gauss-Seidel "
                               "-pc_hypre_boomeramg_relax_type_up backward-l1-Gauss-Seidel"
                             : "-pc_type gamg -pc_gamg_reuse_interpolation false";
  // hypre's settings have no functions, and the application's options must stay as they are.
  struct PrivateOptions {
    ~PrivateOptions() {
      static_cast<void>(PetscObjectSetOptions(asObject(pc), nullptr));
      static_cast<void>(PetscOptionsDestroy(&database));
    }
    PC pc;
    PetscOptions database = nullptr;
  } options{pc};
  const char* prefix = nullptr;
  A2GD_CALL(PCGetOptionsPrefix(pc, &prefix));
  A2GD_CALL(PetscOptionsCreate(&options.database));
  A2GD_CALL(PetscOptionsPrefixPush(options.database, prefix));
  A2GD_CALL(PetscOptionsInsertString(options.database, settings));
  A2GD_CALL(PetscOptionsPrefixPop(options.database));
  A2GD_CALL(PetscObjectSetOptions(asObject(pc), options.database));
  A2GD_CALL(PCSetFromOptions(pc));
}

}  // namespace a2gd
