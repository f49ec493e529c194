#include "problems/logistic/design_matrix.hpp"

#include "problems/logistic/row_balance.hpp"

namespace a2gd {
namespace {

std::vector<FeatureIndex>& balancedFeatures(MPI_Comm comm, LabeledRows& rows) {
  balanceRows(comm, rows);
  return rows.features;
}

double blockTotal(const BlockValues& values) {
  double total = 0;
#pragma omp simd reduction(+ : total) simdlen(8)
  for (int i = 0; i < kBlockRows; ++i) total += values[i];
  return total;
}

}  // namespace

DesignMatrix::DesignMatrix(MPI_Comm comm, LabeledRows rows, bool intercept)
    : comm_(comm),
      intercept_(intercept),
      layout_(comm, balancedFeatures(comm, rows), intercept),
      labels_(rows.labels) {
  if (layout_.unknowns() == 0) {
    throw Error("there is nothing to fit: every feature is zero, and there is no intercept");
  }
  labels_.resize((labels_.size() + kBlockRows - 1) / kBlockRows * kBlockRows);
  rows_ = RowBlocks::create(std::move(rows), layout_.columns());
}

void DesignMatrix::multiply(std::int64_t block, const double* x, BlockValues& product) const {
  rows_->multiply(block, x, product);
  if (!intercept_) return;
  const double intercept = x[layout_.columns()];
  for (double& entry : product) entry += intercept;
}

void DesignMatrix::addRows(std::int64_t block, const BlockValues& weights, double* sum) const {
  rows_->addRows(block, weights, sum);
  if (intercept_) sum[layout_.columns()] += blockTotal(weights);
}

void DesignMatrix::addSquares(std::int64_t block, const BlockValues& weights, double* sum) const {
  rows_->addSquares(block, weights, sum);
  if (intercept_) sum[layout_.columns()] += blockTotal(weights);
}

void DesignMatrix::addGram(std::int64_t block, const BlockValues& weights, double* gram) const {
  const auto order = static_cast<int>(layout_.unknowns());
  rows_->addGram(block, weights, gram, order);
  if (intercept_) addRows(block, weights, gram + std::int64_t{order - 1} * order);
}

}  // namespace a2gd
