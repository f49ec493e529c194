#include "problems/spectrum.hpp"

#include <petscblaslapack.h>
#include <petscksp.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <vector>

#include "problems/quadratic.hpp"
#include "support/mat_kinds.hpp"
#include "support/random.hpp"
#include "support/vec_array.hpp"

namespace a2gd {
namespace {

constexpr PetscReal kRitzTolerance = 1e-5;
constexpr PetscReal kRitzNoise = 100 * PETSC_MACHINE_EPSILON;
constexpr int kMostLanczosSteps = 200000;
/// Up to this order, products alone are quicker than building multigrid.
constexpr PetscInt kSmallOrder = 2000;

/// The three-term recurrence. Loss of orthogonality repeats Ritz values but does not move the
/// extreme ones, so no basis is kept.
class Lanczos {
 public:
  /// Stores the operator's product with the first vector in the second; false if it cannot.
  using Operator = std::function<bool(Vec, Vec)>;
  enum class End { kSmallest, kLargest };

  Lanczos(Mat layout, Operator apply) : apply_(std::move(apply)) {
    A2GD_CALL(MatCreateVecs(layout, current_.out(), next_.out()));
    previous_ = duplicate(current_);
    A2GD_CALL(VecZeroEntries(previous_));
    fillStart();
    A2GD_CALL(VecNormalize(current_, nullptr));
  }

  /// Steps on until half as many steps again no longer move that end.
  std::optional<PetscReal> converge(End end) {
    PetscReal estimate = PETSC_MAX_REAL;
    for (int target = std::max(steps(), 4);; target += target / 2) {
      while (steps() < target && !exhausted_) {
        if (!step()) return std::nullopt;
      }
      const PetscReal earlier = std::exchange(estimate, ritzValue(end));
      const PetscReal allowed = kRitzTolerance * std::abs(estimate) + kRitzNoise * scale_;
      if (exhausted_ || std::abs(estimate - earlier) <= allowed || target > kMostLanczosSteps) {
        return estimate > kRitzNoise * scale_ ? estimate : 0;
      }
    }
  }

 private:
  int steps() const { return static_cast<int>(diagonal_.size()); }

  /// Positive entries lie close to the lowest mode of an elliptic operator.
  void fillStart() {
    const PetscInt first = firstIndex(current_);
    const WriteArray start(current_);
    for (PetscInt i = 0; i < start.size(); ++i) start[i] = RandomStream(1950, first + i).uniform();
  }

  bool step() {
    if (!apply_(current_, next_)) return false;
    if (steps() > 0) A2GD_CALL(VecAXPY(next_, -offDiagonal_.back(), previous_));
    diagonal_.push_back(dot(next_, current_));
    A2GD_CALL(VecAXPY(next_, -diagonal_.back(), current_));
    offDiagonal_.push_back(norm2(next_));
    if (!std::isfinite(offDiagonal_.back())) return false;
    scale_ = std::max(scale_, std::abs(diagonal_.back()));
    exhausted_ = offDiagonal_.back() <= kRitzNoise * scale_;
    if (!exhausted_) A2GD_CALL(VecScale(next_, 1 / offDiagonal_.back()));
    std::swap(previous_, current_);
    std::swap(current_, next_);
    return true;
  }

  PetscReal ritzValue(End end) const {
    const PetscBLASInt order = steps();
    const PetscBLASInt index = end == End::kSmallest ? 1 : order;
    const PetscReal unused = 0;
    const std::size_t size = diagonal_.size();
    std::vector<PetscReal> values(size), work(4 * size);
    std::vector<PetscBLASInt> blocks(size), splits(size), integerWork(3 * size);
    PetscBLASInt found = 0, blockCount = 0, info = 0;
    LAPACKstebz_("I", "E", &order, &unused, &unused, &index, &index, &unused, diagonal_.data(),
                 offDiagonal_.data(), &found, &blockCount, values.data(), blocks.data(),
                 splits.data(), work.data(), integerWork.data(), &info);
    if (found < 1) throw Error(concat("LAPACK's stebz failed with code ", info), PETSC_ERR_LIB);
    return values[0];
  }

  Operator apply_;
  Owned<Vec> previous_, current_, next_;
  std::vector<PetscReal> diagonal_, offDiagonal_;
  PetscReal scale_ = 0;
  bool exhausted_ = false;
};

Lanczos lanczosOn(Mat matrix) {
  return {matrix, [matrix](Vec x, Vec product) {
            A2GD_CALL(MatMult(matrix, x, product));
            return true;
          }};
}

PetscReal requireEnd(Lanczos& lanczos, Lanczos::End end) {
  const std::optional<PetscReal> value = lanczos.converge(end);
  if (!value) throw Error("the eigenvalues of the matrix are too large for floating point");
  return *value;
}

PetscInt orderOf(Mat matrix) {
  PetscInt order = 0;
  A2GD_CALL(MatGetSize(matrix, &order, nullptr));
  return order;
}

/// The smallest eigenvalue is well separated as the largest of the inverse. Empty where multigrid
/// does not suit the matrix.
std::optional<PetscReal> smallestByInversion(Mat matrix) {
  const bool assembled = isAij(matrix);
  if (!assembled || orderOf(matrix) <= kSmallOrder) return std::nullopt;
  Owned<KSP> ksp;
  A2GD_CALL(KSPCreate(commOf(matrix), ksp.out()));
  A2GD_CALL(KSPSetOptionsPrefix(ksp, "spectrum_"));
  A2GD_CALL(KSPSetOperators(ksp, matrix, matrix));
  A2GD_CALL(KSPSetType(ksp, KSPCG));
  A2GD_CALL(KSPSetTolerances(ksp, kRitzTolerance / 100, 0, PETSC_DEFAULT, 200));
  PC pc = nullptr;
  A2GD_CALL(KSPGetPC(ksp, &pc));
  A2GD_CALL(PCSetType(pc, multigridType()));
  A2GD_CALL(KSPSetFromOptions(ksp));

  Lanczos inverse(matrix, [&ksp](Vec b, Vec x) {
    A2GD_CALL(KSPSolve(ksp, b, x));
    KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
    A2GD_CALL(KSPGetConvergedReason(ksp, &reason));
    return reason > 0;
  });
  const PetscReal largest = inverse.converge(Lanczos::End::kLargest).value_or(0);
  if (largest <= 0) return std::nullopt;
  return 1 / largest;
}

}  // namespace

PetscReal largestEigenvalue(Mat matrix) {
  if (orderOf(matrix) == 0) return 0;
  Lanczos lanczos = lanczosOn(matrix);
  return requireEnd(lanczos, Lanczos::End::kLargest);
}

CurvatureBounds extremeEigenvalues(Mat matrix) {
  if (orderOf(matrix) == 0) return {};
  Lanczos lanczos = lanczosOn(matrix);
  const PetscReal largest = requireEnd(lanczos, Lanczos::End::kLargest);
  std::optional<PetscReal> smallest = smallestByInversion(matrix);
  if (!smallest) smallest = requireEnd(lanczos, Lanczos::End::kSmallest);
  return {largest, *smallest > kRitzNoise * largest ? *smallest : 0};
}

}  // namespace a2gd
