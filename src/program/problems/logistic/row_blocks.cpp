#include "problems/logistic/row_blocks.hpp"

#include <petscsys.h>
// This one needs the one above.
#include <petscblaslapack.h>

#include <algorithm>
#include <cmath>

#include "support/simd.hpp"

namespace a2gd {
namespace {

std::int64_t blocksFor(std::int64_t rows) { return (rows + kBlockRows - 1) / kBlockRows; }

/// Beyond this, a point and a gradient together outgrow a core's cache.
constexpr FeatureIndex kMostCachedColumns = 1 << 15;
/// How many entries ahead to prefetch: about the time of a load from memory.
constexpr std::int64_t kLookAhead = 256;

/// Compressed rows. Where every value is 1, as in indicator data, the values are not stored.
template <bool AllOnes, bool Prefetches>
class SparseBlocks final : public RowBlocks {
 public:
  explicit SparseBlocks(LabeledRows rows)
      : starts_(std::move(rows.starts)), columns_(std::move(rows.features)) {
    if (!AllOnes) values_ = std::move(rows.values);
    starts_.resize(blocksFor(rows.size()) * kBlockRows + 1, starts_.back());
  }

  void multiply(std::int64_t block, const double* x, BlockValues& product) const override {
    const std::int64_t* start = &starts_[block * kBlockRows];
    const FeatureIndex* ahead = columnsAhead(block);
    for (int i = 0; i < kBlockRows; ++i) {
      double even = 0;  // two sums halve the chain of dependent additions
      double odd = 0;
      std::int64_t k = start[i];
      for (; k + 1 < start[i + 1]; k += 2) {
        prefetch(x, ahead[k]);
        prefetch(x, ahead[k + 1]);
        even += value(k) * x[columns_[k]];
        odd += value(k + 1) * x[columns_[k + 1]];
      }
      if (k < start[i + 1]) {
        prefetch(x, ahead[k]);
        even += value(k) * x[columns_[k]];
      }
      product[i] = even + odd;
    }
  }

  void addRows(std::int64_t block, const BlockValues& weights, double* sum) const override {
    addToColumns(block, weights, sum, [&](std::int64_t k) { return value(k); });
  }

  void addSquares(std::int64_t block, const BlockValues& weights, double* sum) const override {
    addToColumns(block, weights, sum, [&](std::int64_t k) { return value(k) * value(k); });
  }

  void addGram(std::int64_t block, const BlockValues& weights, double* gram,
               int stride) const override {
    forEachEntry(block, weights, [&](std::int64_t k, std::int64_t rowStart, double weight) {
      double* line = gram + std::int64_t{columns_[k]} * stride;
      const double factor = weight * value(k);
      for (std::int64_t l = rowStart; l <= k; ++l) line[columns_[l]] += factor * value(l);
    });
  }

  double passCost() const override { return 2.0 * static_cast<double>(columns_.size()); }

  double gramCost() const override {
    double cost = 0;
    for (std::size_t i = 1; i < starts_.size(); ++i) {
      const auto length = static_cast<double>(starts_[i] - starts_[i - 1]);
      cost += length * (length + 1) / 2;
    }
    return cost;
  }

 private:
  double value(std::int64_t k) const { return AllOnes ? 1 : values_[k]; }

  /// Its entry k is the column to prefetch at entry k of the block.
  const FeatureIndex* columnsAhead(std::int64_t block) const {
    const bool hasRoom = starts_[(block + 1) * kBlockRows] + kLookAhead <= starts_.back();
    return columns_.data() + (hasRoom ? kLookAhead : 0);
  }

  static void prefetch(const double* array, FeatureIndex column) {
    if (Prefetches) __builtin_prefetch(array + column);
  }

  template <class Term>
  void addToColumns(std::int64_t block, const BlockValues& weights, double* sum, Term term) const {
    const FeatureIndex* ahead = columnsAhead(block);
    forEachEntry(block, weights, [&](std::int64_t k, std::int64_t, double weight) {
      prefetch(sum, ahead[k]);
      sum[columns_[k]] += weight * term(k);
    });
  }

  template <class Visit>
  void forEachEntry(std::int64_t block, const BlockValues& weights, Visit visit) const {
    const std::int64_t* start = &starts_[block * kBlockRows];
    for (int i = 0; i < kBlockRows; ++i) {
      const double weight = weights[i];
#pragma GCC unroll 2
      for (std::int64_t k = start[i]; k < start[i + 1]; ++k) visit(k, start[i], weight);
    }
  }

  std::vector<std::int64_t> starts_;
  std::vector<FeatureIndex> columns_;
  std::vector<double> values_;
};

/// Each block is stored by columns, so that vectors run across rows however few the columns are.
class DenseBlocks final : public RowBlocks {
 public:
  DenseBlocks(const LabeledRows& rows, FeatureIndex columns) : width_(columns), scaled_(columns) {
    reserveLarge(strips_, blocksFor(rows.size()) * columns);
    for (std::int64_t row = 0; row < rows.size(); ++row) {
      if (row % kBlockRows == 0) strips_.resize(strips_.size() + width_);
      BlockValues* strips = &strips_[row / kBlockRows * width_];
      for (std::int64_t k = rows.starts[row]; k < rows.starts[row + 1]; ++k) {
        strips[rows.features[k]][row % kBlockRows] = rows.values[k];
      }
    }
  }

  void multiply(std::int64_t block, const double* x, BlockValues& product) const override {
    const BlockValues* strips = &strips_[block * width_];
    vectorized([&] {
      BlockValues sum{};
      for (int j = 0; j < width_; ++j) {
#pragma omp simd
        for (int i = 0; i < kBlockRows; ++i) sum[i] += x[j] * strips[j][i];
      }
      product = sum;
    });
  }

  void addRows(std::int64_t block, const BlockValues& weights, double* sum) const override {
    addColumnSums(block, sum, [&](int i, double entry) { return weights[i] * entry; });
  }

  void addSquares(std::int64_t block, const BlockValues& weights, double* sum) const override {
    addColumnSums(block, sum, [&](int i, double entry) { return weights[i] * entry * entry; });
  }

  void addGram(std::int64_t block, const BlockValues& weights, double* gram,
               int stride) const override {
    const BlockValues* strips = &strips_[block * width_];
    vectorized([&] {
      BlockValues roots;
      for (int i = 0; i < kBlockRows; ++i) roots[i] = std::sqrt(weights[i]);
      for (int j = 0; j < width_; ++j) {
        for (int i = 0; i < kBlockRows; ++i) scaled_[j][i] = roots[i] * strips[j][i];
      }
    });
    const PetscBLASInt order = width_;
    const PetscBLASInt depth = kBlockRows;
    const PetscBLASInt leading = stride;
    const double one = 1;
    BLASsyrk_("U", "T", &order, &depth, &one, scaled_[0].data(), &depth, &one, gram, &leading);
  }

  double passCost() const override { return 0.7 * entries(); }
  double gramCost() const override { return entries() * (1 + width_ / 20.0); }

 private:
  double entries() const { return static_cast<double>(strips_.size()) * kBlockRows; }

  template <class Term>
  void addColumnSums(std::int64_t block, double* sum, Term term) const {
    const BlockValues* strips = &strips_[block * width_];
    vectorized([&] {
      for (int j = 0; j < width_; ++j) {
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

  int width_;
  std::vector<BlockValues> strips_;
  mutable std::vector<BlockValues> scaled_;  ///< addGram()'s workspace
};

template <bool AllOnes>
std::unique_ptr<RowBlocks> makeSparseBlocks(LabeledRows rows, FeatureIndex columns) {
  if (columns > kMostCachedColumns) {
    return std::make_unique<SparseBlocks<AllOnes, true>>(std::move(rows));
  }
  return std::make_unique<SparseBlocks<AllOnes, false>>(std::move(rows));
}

}  // namespace

std::unique_ptr<RowBlocks> RowBlocks::create(LabeledRows rows, FeatureIndex columns) {
  const double denseEntries = static_cast<double>(blocksFor(rows.size())) * kBlockRows * columns;
  if (columns > 0 && rows.size() > 0 && rows.nonzeros() >= 0.5 * denseEntries) {
    return std::make_unique<DenseBlocks>(rows, columns);
  }
  if (std::all_of(rows.values.begin(), rows.values.end(), [](double v) { return v == 1; })) {
    return makeSparseBlocks<true>(std::move(rows), columns);
  }
  return makeSparseBlocks<false>(std::move(rows), columns);
}

}  // namespace a2gd
