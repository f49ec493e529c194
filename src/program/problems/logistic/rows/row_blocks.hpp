// A rank's rows as a matrix that is applied one block at a time, so that a product with a block and
// one with its transpose share a single trip through memory.
#pragma once

#include <array>
#include <memory>

#include "io/labeled_rows.hpp"

namespace a2gd {

constexpr int kBlockRows = 64;

/// One number for each row of a block.
struct alignas(64) BlockValues : std::array<double, kBlockRows> {};

inline double blockTotal(const BlockValues& values) {
  double total = 0;
#pragma omp simd reduction(+ : total) simdlen(8)
  for (int i = 0; i < kBlockRows; ++i) total += values[i];
  return total;
}

inline std::int64_t blocksFor(std::int64_t rows) { return (rows + kBlockRows - 1) / kBlockRows; }

/// B below is one block. The last is padded with rows of zeros. B applies to `width` vectors at
/// once: `x` and `sum` have `width` consecutive numbers for each column, and `product` and
/// `weights` are arrays of that length.
class RowBlocks {
 public:
  /// Chooses the storage that suits the rows, whose features must be below `columns`.
  static std::unique_ptr<RowBlocks> create(LabeledRows rows, FeatureIndex columns, int width);

  virtual ~RowBlocks() = default;

  /// product = B x
  virtual void multiply(std::int64_t block, const double* x, BlockValues* product) const = 0;

  /// sum += B' weights
  virtual void addRows(std::int64_t block, const BlockValues* weights, double* sum) const = 0;

  /// The same for one vector, whatever the width.
  virtual void addRowsOnce(std::int64_t block, const BlockValues& weights, double* sum) const = 0;

  /// sum += the diagonal of B' diag(weights) B
  virtual void addSquares(std::int64_t block, const BlockValues* weights, double* sum) const = 0;

  /// gram[i * stride + j] += (B' diag(weights) B)_ij for j <= i, for one set of weights that
  /// are not negative. The features of each row must ascend.
  virtual void addGram(std::int64_t block, const BlockValues& weights, double* gram,
                       int stride) const = 0;

  /// The rough cost over all blocks of multiply() with addRows(), in sparse multiply-adds.
  virtual double passCost() const = 0;
  /// The same for addGram().
  virtual double gramCost() const = 0;
};

std::unique_ptr<RowBlocks> makeSparseBlocks(LabeledRows rows, FeatureIndex columns, int width);
std::unique_ptr<RowBlocks> makeDenseBlocks(const LabeledRows& rows, FeatureIndex columns,
                                           int width);

}  // namespace a2gd
