// The distributed matrix of a regression: the rows, and a column of ones for the intercept.
#pragma once

#include <algorithm>

#include "problems/logistic/feature_layout.hpp"
#include "problems/logistic/row_blocks.hpp"

namespace a2gd {

/// Block operations are those of RowBlocks, on the local arrays of FeatureLayout.
class DesignMatrix {
 public:
  /// Collective.
  DesignMatrix(MPI_Comm comm, LabeledRows rows, bool intercept);

  MPI_Comm comm() const { return comm_; }
  bool hasIntercept() const { return intercept_; }
  FeatureLayout& layout() { return layout_; }
  const FeatureLayout& layout() const { return layout_; }
  const RowBlocks& rows() const { return *rows_; }
  std::int64_t blocks() const { return static_cast<std::int64_t>(labels_.size()) / kBlockRows; }

  /// +1 or -1 for each row of the block, and 0 for its padding.
  BlockValues signs(std::int64_t block) const {
    BlockValues result;
    std::copy_n(&labels_[block * kBlockRows], kBlockRows, result.begin());
    return result;
  }

  void multiply(std::int64_t block, const double* x, BlockValues& product) const;
  /// The weights of padding must be 0, here and below.
  void addRows(std::int64_t block, const BlockValues& weights, double* sum) const;
  void addSquares(std::int64_t block, const BlockValues& weights, double* sum) const;
  /// For a narrow layout. The stride is the number of unknowns.
  void addGram(std::int64_t block, const BlockValues& weights, double* gram) const;

 private:
  MPI_Comm comm_;
  bool intercept_;
  FeatureLayout layout_;
  std::vector<std::int8_t> labels_;
  std::unique_ptr<RowBlocks> rows_;
};

}  // namespace a2gd
