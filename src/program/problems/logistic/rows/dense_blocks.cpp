#include <petscsys.h>
// This one needs the one above.
#include <petscblaslapack.h>

#include <algorithm>
#include <cmath>

#include "problems/logistic/rows/row_blocks.hpp"
#include "support/simd.hpp"

namespace a2gd {
namespace {

/// Each block is stored by columns, so that vectors run across rows however few the columns are.
class DenseBlocks final : public RowBlocks {
 public:
  DenseBlocks(const LabeledRows& rows, FeatureIndex columns, int width)
      : columns_(columns), width_(width), scaled_(columns) {
    reserveLarge(strips_, blocksFor(rows.size()) * columns);
    for (std::int64_t row = 0; row < rows.size(); ++row) {
      if (row % kBlockRows == 0) strips_.resize(strips_.size() + columns_);
      BlockValues* strips = &strips_[row / kBlockRows * columns_];
      for (std::int64_t k = rows.starts[row]; k < rows.starts[row + 1]; ++k) {
        strips[rows.features[k]][row % kBlockRows] = rows.values[k];
      }
    }
  }

  void multiply(std::int64_t block, const double* x, BlockValues* product) const override {
    if (width_ > 1) {
      const PetscBLASInt rows = kBlockRows;
      const double one = 1;
      const double zero = 0;
      BLASgemm_("N", "T", &rows, &width_, &columns_, &one, strips_[block * columns_].data(), &rows,
                x, &width_, &zero, product->data(), &rows);
      return;
    }
    const BlockValues* strips = &strips_[block * columns_];
    vectorized([&] {
      BlockValues sum{};
      for (int j = 0; j < columns_; ++j) {
#pragma omp simd
        for (int i = 0; i < kBlockRows; ++i) sum[i] += x[j] * strips[j][i];
      }
      *product = sum;
    });
  }

  void addRows(std::int64_t block, const BlockValues* weights, double* sum) const override {
    if (width_ > 1) return addProduct(weights, &strips_[block * columns_], sum);
    addRowsOnce(block, *weights, sum);
  }

  void addRowsOnce(std::int64_t block, const BlockValues& weights, double* sum) const override {
    addColumnSums(block, sum, [&](int i, double entry) { return weights[i] * entry; });
  }

  void addSquares(std::int64_t block, const BlockValues* weights, double* sum) const override {
    if (width_ > 1) {
      std::copy_n(&strips_[block * columns_], columns_, scaled_.begin());
      for (BlockValues& strip : scaled_) {
        for (double& entry : strip) entry *= entry;
      }
      return addProduct(weights, scaled_.data(), sum);
    }
    addColumnSums(block, sum, [&](int i, double entry) { return (*weights)[i] * entry * entry; });
  }

  void addGram(std::int64_t block, const BlockValues& weights, double* gram,
               int stride) const override {
    const BlockValues* strips = &strips_[block * columns_];
    vectorized([&] {
      BlockValues roots;
      for (int i = 0; i < kBlockRows; ++i) roots[i] = std::sqrt(weights[i]);
      for (int j = 0; j < columns_; ++j) {
        for (int i = 0; i < kBlockRows; ++i) scaled_[j][i] = roots[i] * strips[j][i];
      }
    });
    const PetscBLASInt depth = kBlockRows;
    const PetscBLASInt leading = stride;
    const double one = 1;
    BLASsyrk_("U", "T", &columns_, &depth, &one, scaled_[0].data(), &depth, &one, gram, &leading);
  }

  double passCost() const override { return (0.55 + 0.15 * width_) * entries(); }
  double gramCost() const override { return entries() * (1 + columns_ / 20.0); }

 private:
  double entries() const { return static_cast<double>(strips_.size()) * kBlockRows; }

  void addProduct(const BlockValues* weights, const BlockValues* strips, double* sum) const {
    const PetscBLASInt rows = kBlockRows;
    const double one = 1;
    BLASgemm_("T", "N", &width_, &columns_, &rows, &one, weights->data(), &rows, strips->data(),
              &rows, &one, sum, &width_);
  }

  template <class Term>
  void addColumnSums(std::int64_t block, double* sum, Term term) const {
    const BlockValues* strips = &strips_[block * columns_];
    vectorized([&] {
      for (int j = 0; j < columns_; ++j) {
        // Eight lanes keep the sum in vector registers, in one order on every processor.
        std::array<double, 8> lanes;
#pragma omp simd
        for (int lane = 0; lane < 8; ++lane) {
          double total = 0;
#pragma GCC unroll 8
          for (int i = 0; i < kBlockRows; i += 8) total += term(i + lane, strips[j][i + lane]);
          lanes[lane] = total;
        }
        sum[j] += ((lanes[0] + lanes[4]) + (lanes[2] + lanes[6])) +
                  ((lanes[1] + lanes[5]) + (lanes[3] + lanes[7]));
      }
    });
  }

  PetscBLASInt columns_;
  PetscBLASInt width_;
  std::vector<BlockValues> strips_;
  mutable std::vector<BlockValues> scaled_;  ///< workspace
};

}  // namespace

std::unique_ptr<RowBlocks> makeDenseBlocks(const LabeledRows& rows, FeatureIndex columns,
                                           int width) {
  return std::make_unique<DenseBlocks>(rows, columns, width);
}

}  // namespace a2gd
