#include "problems/system/spd_system.hpp"

#include <a2gd/a2gd.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "problems/direct_solve.hpp"
#include "support/collective.hpp"
#include "support/vec_array.hpp"

namespace a2gd {
namespace {

/// How far, relative to x, a sweep of exact coordinate steps may move a minimiser.
constexpr PetscReal kFixedPointTolerance = 1e-10;

void requireOrderedBounds(Vec lowerVec, Vec upperVec) {
  if (!lowerVec || !upperVec) return;
  collectively(commOf(lowerVec), [&] {
    const ReadArray lower(lowerVec);
    const ReadArray upper(upperVec);
    for (PetscInt i = 0; i < lower.size(); ++i) {
      if (lower[i] <= upper[i]) continue;
      throw Error(concat("the lower bound ", lower[i], " is above the upper bound ", upper[i],
                         " for unknown ", firstIndex(lowerVec) + i + 1));
    }
  });
}

}  // namespace

SpdSystem::SpdSystem(Mat matrix, Vec rhs, Terms terms, bool laplacianLike)
    : QuadraticProblem(matrix, rhs), terms_(std::move(terms)), laplacianLike_(laplacianLike) {
  requireOrderedBounds(terms_.lower, terms_.upper);
}

void SpdSystem::configure(Tao tao) {
  QuadraticProblem::configure(tao);
  if (terms_.lower || terms_.upper) {
    A2GD_CALL(TaoSetVariableBounds(tao, terms_.lower, terms_.upper));
  }
  if (terms_.l1 > 0) A2GD_CALL(TaoA2GDSetL1(tao, terms_.l1, nullptr));
  PC pc = nullptr;
  A2GD_CALL(TaoA2GDGetPC(tao, &pc));
  if (pc) A2GD_CALL(PCSetType(pc, isLinearSystem() && laplacianLike_ ? multigridType() : PCJACOBI));
}

SpdSystem::Reference SpdSystem::referenceSolution(Vec x) {
  if (isLinearSystem()) return {solveDirect(matrix(), rhs())};

  const Owned<Vec> reducedRhs = copyOf(rhs());
  std::vector<PetscInt> held;
  {
    const PetscInt first = firstIndex(x);
    const ReadArray point(x), lower(terms_.lower), upper(terms_.upper);
    const WriteArray b(reducedRhs);
    for (PetscInt i = 0; i < point.size(); ++i) {
      b[i] -= std::copysign(terms_.l1, point[i]);
      if ((terms_.lower && point[i] <= lower[i]) || (terms_.upper && point[i] >= upper[i]) ||
          (terms_.l1 > 0 && point[i] == 0)) {
        held.push_back(first + i);
      }
    }
  }
  Owned<Mat> reduced;
  A2GD_CALL(MatDuplicate(matrix(), MAT_COPY_VALUES, reduced.out()));
  A2GD_CALL(MatZeroRowsColumns(reduced, held.size(), held.data(), 1, x, reducedRhs));
  Owned<Vec> solution = solveDirect(reduced, reducedRhs);
  const bool optimal = isOptimal(solution);
  return {std::move(solution), optimal};
}

/// The minimiser is the one point that no exact step along a coordinate moves.
bool SpdSystem::isOptimal(Vec x) {
  const Owned<Vec> stepped = duplicate(x);
  const Owned<Vec> diagonalVec = duplicate(x);
  evaluate(x, stepped);
  A2GD_CALL(MatGetDiagonal(matrix(), diagonalVec));
  {
    const ReadArray point(x), diagonal(diagonalVec), lower(terms_.lower), upper(terms_.upper);
    const WriteArray next(stepped);
    for (PetscInt i = 0; i < point.size(); ++i) {
      const PetscScalar target = point[i] - next[i] / diagonal[i];
      next[i] = std::copysign(std::max(std::abs(target) - terms_.l1 / diagonal[i], 0.0), target);
      if (terms_.lower) next[i] = std::max(next[i], lower[i]);
      if (terms_.upper) next[i] = std::min(next[i], upper[i]);
    }
  }
  return relativeDistance(stepped, x) <= kFixedPointTolerance;
}

}  // namespace a2gd
