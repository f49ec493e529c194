#include "problems/logistic/gram_matrix.hpp"

#include "support/memory_limit.hpp"

namespace a2gd {
namespace {

/// Keeps the matrix definite, despite rounding, when columns are dependent.
constexpr double kGramDiagonalNudge = 1e-11;

/// The position of entry (i, j) of a symmetric matrix in its lower triangle, by rows.
std::size_t inTriangle(std::size_t i, std::size_t j) {
  return std::max(i, j) * (std::max(i, j) + 1) / 2 + std::min(i, j);
}

}  // namespace

GramMatrix::GramMatrix(DesignMatrix& design, double lambda, bool couplesClasses)
    : design_(design),
      lambda_(lambda),
      couplesClasses_(couplesClasses && design.width() > 1),
      columns_(design.layout().columns() + design.hasIntercept()),
      parts_(partsFor(design.width(), couplesClasses_)) {
  const PetscInt owned = design.layout().ownedUnknowns();
  const PetscInt order = design.layout().unknowns();
  const PetscInt inRow = couplesClasses_ ? owned : owned / design.width();
  constexpr double kBytesForEntry = 24;  // in the matrix, in its factor, and while it is summed
  requireMemory(design.comm(), kBytesForEntry * owned * inRow, "the Gram matrix",
                "give -tao_a2gd_pc_type jacobi");
  A2GD_CALL(MatCreateAIJ(design.layout().vectorComm(), owned, owned, order, order, inRow, nullptr,
                         0, nullptr, matrix_.out()));
  A2GD_CALL(MatSetOption(matrix_, MAT_NO_OFF_PROC_ENTRIES, PETSC_TRUE));
  store(std::vector<double>(inTriangle(columns_, 0) * parts_));  // which fixes the pattern
}

/// A coupled matrix has a part for each pair of classes, and the other kind for each class.
std::size_t GramMatrix::partOf(int k, int l) const {
  return couplesClasses_ ? inTriangle(std::max(k, l) - 1, std::min(k, l)) : k;
}

void GramMatrix::assemble(const Curvature& curvature) {
  std::vector<double> sums(inTriangle(columns_, 0) * parts_);  // by entry, and then by part
  std::vector<double> gram(static_cast<std::size_t>(columns_) * columns_);
  const auto addPart = [&](int k, int l) {
    std::fill(gram.begin(), gram.end(), 0);
    for (std::int64_t block = 0; block < design_.blocks(); ++block) {
      design_.addGram(block, curvature(block, k, l), gram.data());
    }
    std::size_t at = partOf(k, l);
    for (int i = 0; i < columns_; ++i) {
      for (int j = 0; j <= i; ++j, at += parts_) sums[at] = gram[i * columns_ + j];
    }
  };
  for (int k = 0; k < design_.width(); ++k) {
    if (!couplesClasses_) addPart(k, k);
    for (int l = 0; couplesClasses_ && l < k; ++l) addPart(k, l);
  }
  design_.layout().sumForOwners(sums);
  store(sums);
}

/// The loss's entry between classes k and l, given the parts for two columns.
double GramMatrix::coupling(const double* parts, int k, int l) const {
  if (!couplesClasses_) return parts[k];
  if (k != l) return -parts[partOf(k, l)];
  double sum = 0;
  for (int other = 0; other < design_.width(); ++other) {
    if (other != k) sum += parts[partOf(k, other)];
  }
  return sum;
}

void GramMatrix::store(const std::vector<double>& sums) {
  const int width = design_.width();
  const PetscInt owned = design_.layout().ownedUnknowns();
  std::vector<PetscInt> indices;
  std::vector<double> values;
  for (PetscInt row = 0; row < owned; ++row) {
    const auto i = static_cast<int>(row / width);
    const auto k = static_cast<int>(row % width);
    // The loss is flat where all of a column's weights move alike, and its gradient has no part
    // there. Curvature in that direction changes no step, and keeps the factor well scaled.
    double level = 0;
    for (int l = 0; couplesClasses_ && l < width; ++l) {
      level += coupling(&sums[inTriangle(i, i) * parts_], l, l) / (width * width);
    }
    indices.clear();
    values.clear();
    for (int j = 0; j < columns_; ++j) {
      const double* parts = &sums[inTriangle(i, j) * parts_];
      for (int l = couplesClasses_ ? 0 : k; l < (couplesClasses_ ? width : k + 1); ++l) {
        double value = coupling(parts, k, l) + (i == j ? level : 0);
        if (i == j && k == l) {
          if (i < design_.layout().columns()) value += lambda_;
          value = positiveOrOne(value * (1 + kGramDiagonalNudge));
        }
        indices.push_back(j * width + l);
        values.push_back(value);
      }
    }
    A2GD_CALL(MatSetValues(matrix_, 1, &row, static_cast<PetscInt>(indices.size()), indices.data(),
                           values.data(), INSERT_VALUES));
  }
  A2GD_CALL(MatAssemblyBegin(matrix_, MAT_FINAL_ASSEMBLY));
  A2GD_CALL(MatAssemblyEnd(matrix_, MAT_FINAL_ASSEMBLY));
}

}  // namespace a2gd
