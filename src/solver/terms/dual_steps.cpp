#include "terms/dual_steps.hpp"

#include "support/random.hpp"

namespace a2gd {
namespace {

constexpr int kPowerIterations = 12;
constexpr double kPowerMargin = 1.05;
/// Stands for the diagonal of an empty row, where any step is stable.
constexpr double kLeastDiagonal = 1e-100;

bool hasBaseType(Mat matrix, const char* type) {
  PetscBool same = PETSC_FALSE;
  A2GD_CALL(PetscObjectBaseTypeCompare(asObject(matrix), type, &same));
  return same;
}

void squareEntries(Mat sequential) {
  MatInfo info;
  A2GD_CALL(MatGetInfo(sequential, MAT_LOCAL, &info));
  PetscScalar* entries = nullptr;
  A2GD_CALL(MatSeqAIJGetArray(sequential, &entries));
  for (std::size_t k = 0; k < static_cast<std::size_t>(info.nz_used); ++k) entries[k] *= entries[k];
  A2GD_CALL(MatSeqAIJRestoreArray(sequential, &entries));
}

/// The Hessian's diagonal, or ones for a type of Mat that may not have its entries at hand.
void findDiagonal(Mat map, Vec scales, Vec diagonal) {
  const bool isParallel = hasBaseType(map, MATMPIAIJ);
  if (!isParallel && !hasBaseType(map, MATSEQAIJ)) return A2GD_CALL(VecSet(diagonal, 1));
  Owned<Mat> squares;
  A2GD_CALL(MatDuplicate(map, MAT_COPY_VALUES, squares.out()));
  Mat own = squares, others = nullptr;
  if (isParallel) A2GD_CALL(MatMPIAIJGetSeqAIJ(squares, &own, &others, nullptr));
  squareEntries(own);
  if (others) squareEntries(others);
  A2GD_CALL(MatMult(squares, scales, diagonal));
}

/// The norm of steps * D * scales * D', from below.
double estimateNorm(Mat map, Vec scales, Vec steps) {
  const Owned<Vec> x = duplicate(scales), image = duplicate(steps), p = duplicate(steps);
  {
    const WriteArray entries(x);
    const PetscInt first = firstIndex(x);
    for (PetscInt i = 0; i < entries.size(); ++i)
      entries[i] = RandomStream(1, first + i).uniform() - 0.5;
  }
  const Owned<Vec> pull = duplicate(x);
  double norm = 0;
  for (int k = 0; k <= kPowerIterations; ++k) {
    A2GD_CALL(MatMult(map, x, image));
    A2GD_CALL(VecPointwiseMult(p, steps, image));
    A2GD_CALL(MatMultTranspose(map, p, pull));
    A2GD_CALL(VecPointwiseMult(x, scales, pull));
    const double before = dot(p.get(), image.get()), after = dot(x.get(), pull.get());
    if (!(after > 0)) return 1;  // D is 0
    norm = after / before;
    A2GD_CALL(VecScale(x, 1 / std::sqrt(after)));
  }
  return norm;
}

}  // namespace

void findDualSteps(Mat map, Vec inverseMetric, Groups& groups, Vec model, Vec steps) {
  const Owned<Vec> scales = duplicate(model);
  A2GD_CALL(inverseMetric ? VecCopy(inverseMetric, scales) : VecSet(scales, 1));
  findDiagonal(map, scales, steps);
  {
    const WriteArray entries(steps);
    groups.forEachNorm(entries.data(), [&](PetscInt group, double norm) {
      groups.forEachEntry(group,
                          [&](PetscInt i) { entries[i] = 1 / larger(norm, kLeastDiagonal); });
    });
  }
  A2GD_CALL(VecScale(steps, 1 / (kPowerMargin * estimateNorm(map, scales, steps))));
}

}  // namespace a2gd
