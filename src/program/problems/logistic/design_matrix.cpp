#include "problems/logistic/design_matrix.hpp"

#include "problems/logistic/layout/row_balance.hpp"
#include "support/collective.hpp"

namespace a2gd {
namespace {

std::vector<FeatureIndex>& balancedFeatures(MPI_Comm comm, LabeledRows& rows) {
  balanceRows(comm, rows);
  return rows.features;
}

}  // namespace

DesignMatrix::DesignMatrix(MPI_Comm comm, LabeledRows rows, bool intercept, int width,
                           Replication replication)
    : comm_(comm),
      intercept_(intercept),
      totalRows_(allReduce(comm, rows.size())),
      layout_(comm, balancedFeatures(comm, rows), intercept, width, replication),
      classes_(rows.classes) {
  if (layout_.unknowns() == 0) {
    throw Error("there is nothing to fit: every feature is zero, and there is no intercept");
  }
  classes_.resize(blocksFor(rows.size()) * kBlockRows, kNoClass);
  rows_ = RowBlocks::create(std::move(rows), layout_.columns(), width);
}

void DesignMatrix::multiply(std::int64_t block, const double* x, BlockValues* product) const {
  rows_->multiply(block, x, product);
  if (!intercept_) return;
  for (int k = 0; k < width(); ++k) {
    const double intercept = x[std::int64_t{layout_.columns()} * width() + k];
    for (double& entry : product[k]) entry += intercept;
  }
}

void DesignMatrix::addRows(std::int64_t block, const BlockValues* weights, double* sum) const {
  rows_->addRows(block, weights, sum);
  addToIntercept(weights, sum);
}

void DesignMatrix::addSquares(std::int64_t block, const BlockValues* weights, double* sum) const {
  rows_->addSquares(block, weights, sum);
  addToIntercept(weights, sum);
}

void DesignMatrix::addToIntercept(const BlockValues* weights, double* sum) const {
  if (!intercept_) return;
  for (int k = 0; k < width(); ++k) {
    sum[std::int64_t{layout_.columns()} * width() + k] += blockTotal(weights[k]);
  }
}

void DesignMatrix::addGram(std::int64_t block, const BlockValues& weights, double* gram) const {
  const FeatureIndex columns = layout_.columns();
  rows_->addGram(block, weights, gram, columns + intercept_);
  if (!intercept_) return;
  double* lastLine = gram + std::int64_t{columns} * (columns + 1);
  rows_->addRowsOnce(block, weights, lastLine);
  lastLine[columns] += blockTotal(weights);
}

}  // namespace a2gd
