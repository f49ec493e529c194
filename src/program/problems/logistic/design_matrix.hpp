// The distributed matrix of a regression: the rows, and a column of ones for the intercept.
#pragma once

#include "problems/logistic/layout/feature_layout.hpp"
#include "problems/logistic/rows/row_blocks.hpp"

namespace a2gd {

/// Block operations are those of RowBlocks, on the local arrays of FeatureLayout.
class DesignMatrix {
 public:
  /// Collective.
  DesignMatrix(MPI_Comm comm, LabeledRows rows, bool intercept, int width, Replication replication);

  MPI_Comm comm() const { return comm_; }
  bool hasIntercept() const { return intercept_; }
  int width() const { return layout_.width(); }
  FeatureLayout& layout() { return layout_; }
  const FeatureLayout& layout() const { return layout_; }
  const RowBlocks& rows() const { return *rows_; }
  /// Those of all ranks.
  std::int64_t totalRows() const { return totalRows_; }
  std::int64_t blocks() const { return static_cast<std::int64_t>(classes_.size()) / kBlockRows; }

  /// The class of each row of the block, and kNoClass for its padding.
  const ClassIndex* classes(std::int64_t block) const { return &classes_[block * kBlockRows]; }

  void multiply(std::int64_t block, const double* x, BlockValues* product) const;
  /// The weights of padding must be 0, here and below.
  void addRows(std::int64_t block, const BlockValues* weights, double* sum) const;
  void addSquares(std::int64_t block, const BlockValues* weights, double* sum) const;
  /// For a narrow layout. The stride is the number of columns, with the intercept's.
  void addGram(std::int64_t block, const BlockValues& weights, double* gram) const;

 private:
  void addToIntercept(const BlockValues* weights, double* sum) const;

  MPI_Comm comm_;
  bool intercept_;
  std::int64_t totalRows_;
  FeatureLayout layout_;
  std::vector<ClassIndex> classes_;
  std::unique_ptr<RowBlocks> rows_;
};

}  // namespace a2gd
