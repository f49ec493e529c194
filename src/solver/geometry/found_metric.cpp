#include "geometry/found_metric.hpp"

#include <cmath>

#include "geometry/metric_matrix.hpp"
#include "geometry/pc_metric.hpp"
#include "geometry/spread.hpp"
#include "sparsity/pc_choice.hpp"
#include "sparsity/sparse_rows.hpp"
#include "support/attempt.hpp"

namespace a2gd {
namespace {

/// Of the rows' sizes. The first only keeps a singular matrix from magnifying rounding errors.
constexpr std::array kShifts{1e-12, 1e-8, 1e-6, 1e-4, 1e-3, 1e-2, 0.05, 0.25, 1.0};
constexpr const char* kInfix = "tao_a2gd_found_";

/// Of a matrix that shows nothing but its diagonal, that is all.
SparseRows rowsOf(Mat matrix) {
  if (hasSparseType(matrix) || isDense(matrix)) {
    return SparseRows::of(asAij(matrix), SparseRows::Zeros::dropped);
  }
  const Owned<Vec> diagonal = diagonalOf(matrix);
  if (!diagonal) throw Error("the matrix has no diagonal");
  SparseRows rows;
  for (const double entry : ReadArray(diagonal)) {
    rows.columns.push_back(firstIndex(diagonal) + rows.size());
    rows.values.push_back(entry);
    rows.endRow();
  }
  return rows;
}

/// An entry with no curvature gets that of its couplings, or else less than any other.
Owned<Vec> positiveDiagonalOf(Mat matrix, const SparseRows& rows) {
  Owned<Vec> diagonal = diagonalOf(matrix);
  const WriteArray entries(diagonal);
  Spread sizes;
  for (PetscInt i = 0; i < rows.size(); ++i) {
    entries[i] = std::abs(entries[i]);
    for (PetscInt k = rows.starts[i]; entries[i] == 0 && k < rows.starts[i + 1]; ++k) {
      entries[i] = std::abs(rows.values[k]);
    }
    sizes.add(entries[i]);
  }
  sizes.reduce(commOf(matrix));
  if (sizes.isEmpty()) throw Error("the matrix is zero");
  for (double& entry : entries) entry = entry == 0 ? sizes.least() / 64 : entry;
  return diagonal;
}

}  // namespace

bool FoundMetric::take(Mat matrix, Vec model) {
  model_ = Owned<Vec>::share(model);
  isTaken_ = false;
  rung_ = std::max(0, rung_ - 2);
  return attempt(commOf(tao_), [&] {
    const SparseRows rows = rowsOf(matrix);
    matrix_ = rows.assemble(commOf(tao_), blockSizeOf(matrix));
    copyNullSpaces(matrix, matrix_);
    PetscReal size = 0;
    A2GD_CALL(MatNorm(matrix_, NORM_INFINITY, &size));
    diagonal_ = positiveDiagonalOf(matrix_, rows);
    if (!std::isfinite(size + norm1(diagonal_))) throw Error("the matrix is not finite");
    A2GD_CALL(MatDiagonalSet(matrix_, diagonal_, INSERT_VALUES));
    rowSizes_.reset();
    if (!inverse_) choosePc();
  });
}

void FoundMetric::choosePc() {
  Owned<PC> pc = given_ ? Owned<PC>::share(given_) : createPcFor(tao_, kInfix);
  isFactor_ =
      !given_ &&
      chooseCholesky(pc, matrix_, isSparse(matrix_) ? FactorBudget::tight : FactorBudget::generous);
  if (!given_ && !isFactor_) chooseMultigrid(pc);
  inverse_.emplace(std::move(pc), given_ != nullptr);
}

bool FoundMetric::trySetUp() {
  return attempt(commOf(tao_), [&] {
    if (!std::exchange(isTaken_, true)) {
      if (rung_ > 0 && !rowSizes_) {
        A2GD_CALL(MatDiagonalSet(matrix_, diagonal_, INSERT_VALUES));
        rowSizes_ = scaledRowSumsOf(matrix_);
        A2GD_CALL(VecPointwiseMult(rowSizes_, rowSizes_, diagonal_));
      }
      const Owned<Vec> shifted = copyOf(diagonal_);
      A2GD_CALL(VecAXPY(shifted, kShifts.at(rung_), rung_ > 0 ? rowSizes_ : diagonal_));
      A2GD_CALL(MatDiagonalSet(matrix_, shifted, INSERT_VALUES));
      inverse_->take(matrix_, model_);
    }
    inverse_->setUp();
  });
}

bool FoundMetric::setUp(Contact contact) {
  inverse_->contact() = std::move(contact);
  inverse_->setCycles(isAccurate_ && !inverse_->contact().free && !isFactor_ ? 3 : 1);
  while (!trySetUp()) {
    if (!shiftFurther()) return false;
  }
  return true;
}

bool FoundMetric::shiftFurther() {
  isTaken_ = false;
  return ++rung_ < static_cast<int>(kShifts.size());
}

bool FoundMetric::strengthen() {
  if (!mayStrengthen()) return false;
  isStrengthened_ = true;
  Owned<PC> pc = createPcFor(tao_, kInfix);
  const auto choose = [&] { isFactor_ = chooseCholesky(pc, matrix_, FactorBudget::generous); };
  if (!attempt(commOf(tao_), choose) || !isFactor_) return isFactor_ = false;
  inverse_.emplace(std::move(pc), false);
  isTaken_ = false;
  return true;
}

std::string FoundMetric::pcName() const {
  PCType type = PCCHOLESKY;
  if (!isFactor_) A2GD_CALL(PCGetType(inverse_->pc(), &type));
  return type;
}

void FoundMetric::persist(Archive& archive, Contact& contact) {
  bool isStrengthened = isStrengthened_;
  archive("rung", rung_)("is_strengthened", isStrengthened)("is_accurate", isAccurate_);
  rung_ = std::clamp(rung_, 0, static_cast<int>(kShifts.size()) - 1);
  if (archive.isReading() && isStrengthened) strengthen();
  contact.persist(archive);
}

}  // namespace a2gd
