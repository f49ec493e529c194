#include "problems/logistic/rows/row_blocks.hpp"

namespace a2gd {

std::unique_ptr<RowBlocks> RowBlocks::create(LabeledRows rows, FeatureIndex columns, int width) {
  const double denseEntries = static_cast<double>(blocksFor(rows.size())) * kBlockRows * columns;
  if (columns > 0 && rows.size() > 0 && rows.nonzeros() >= 0.5 * denseEntries) {
    return makeDenseBlocks(rows, columns, width);
  }
  return makeSparseBlocks(std::move(rows), columns, width);
}

}  // namespace a2gd
