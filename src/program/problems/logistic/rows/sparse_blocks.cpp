#include <algorithm>

#include "problems/logistic/rows/row_blocks.hpp"

namespace a2gd {
namespace {

/// Beyond this, a point and a gradient together outgrow a core's cache.
constexpr std::int64_t kMostCachedUnknowns = 1 << 15;
/// How many entries ahead to prefetch: about the time of a load from memory.
constexpr std::int64_t kLookAhead = 256;
/// The most vectors whose sums a pass keeps in registers.
constexpr int kMostLanes = 8;

/// Calls body(lanes) with a count that is known when compiling.
template <int Most = kMostLanes, class Body>
void withLanes(int count, Body body) {
  if constexpr (Most > 1) {
    if (count < Most) return withLanes<Most - 1>(count, body);
  }
  body(std::integral_constant<int, Most>());
}

/// Compressed rows. Where every value is 1, as in indicator data, the values are not stored.
template <bool AllOnes, bool Prefetches>
class SparseBlocks final : public RowBlocks {
 public:
  SparseBlocks(LabeledRows rows, int width)
      : width_(width), starts_(std::move(rows.starts)), columns_(std::move(rows.features)) {
    if (!AllOnes) values_ = std::move(rows.values);
    const auto count = static_cast<std::int64_t>(starts_.size()) - 1;
    starts_.resize(blocksFor(count) * kBlockRows + 1, starts_.back());
  }

  void multiply(std::int64_t block, const double* x, BlockValues* product) const override {
    if (width_ == 1) return multiplyOne(block, x, *product);
    for (int first = 0; first < width_; first += kMostLanes) {
      withLanes(width_ - first, [&](auto lanes) {
        multiplyLanes<decltype(lanes)::value>(block, x + first, product + first);
      });
    }
  }

  void addRows(std::int64_t block, const BlockValues* weights, double* sum) const override {
    if (width_ == 1) return addRowsOnce(block, *weights, sum);
    const auto entry = [this](std::int64_t k) { return value(k); };
    for (int first = 0; first < width_; first += kMostLanes) {
      withLanes(width_ - first, [&](auto lanes) {
        addLanes<decltype(lanes)::value>(block, weights + first, sum + first, width_, entry);
      });
    }
  }

  void addRowsOnce(std::int64_t block, const BlockValues& weights, double* sum) const override {
    addLanes<1>(block, &weights, sum, 1, [this](std::int64_t k) { return value(k); });
  }

  void addSquares(std::int64_t block, const BlockValues* weights, double* sum) const override {
    for (int lane = 0; lane < width_; ++lane) {
      addLanes<1>(block, weights + lane, sum + lane, width_,
                  [this](std::int64_t k) { return value(k) * value(k); });
    }
  }

  void addGram(std::int64_t block, const BlockValues& weights, double* gram,
               int stride) const override {
    const std::int64_t* start = &starts_[block * kBlockRows];
    for (int i = 0; i < kBlockRows; ++i) {
      for (std::int64_t k = start[i]; k < start[i + 1]; ++k) {
        double* line = gram + std::int64_t{columns_[k]} * stride;
        const double factor = weights[i] * value(k);
        for (std::int64_t l = start[i]; l <= k; ++l) line[columns_[l]] += factor * value(l);
      }
    }
  }

  double passCost() const override {
    return (1.4 + 0.6 * width_) * static_cast<double>(columns_.size());
  }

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

  static void prefetch(const double* address) {
    if (Prefetches) __builtin_prefetch(address);
  }

  void multiplyOne(std::int64_t block, const double* x, BlockValues& product) const {
    const std::int64_t* start = &starts_[block * kBlockRows];
    const FeatureIndex* ahead = columnsAhead(block);
    for (int i = 0; i < kBlockRows; ++i) {
      double even = 0;  // two sums halve the chain of dependent additions
      double odd = 0;
      std::int64_t k = start[i];
      for (; k + 1 < start[i + 1]; k += 2) {
        prefetch(x + ahead[k]);
        prefetch(x + ahead[k + 1]);
        even += value(k) * x[columns_[k]];
        odd += value(k + 1) * x[columns_[k + 1]];
      }
      if (k < start[i + 1]) {
        prefetch(x + ahead[k]);
        even += value(k) * x[columns_[k]];
      }
      product[i] = even + odd;
    }
  }

  template <int Lanes>
  void multiplyLanes(std::int64_t block, const double* x, BlockValues* product) const {
    const std::int64_t* start = &starts_[block * kBlockRows];
    const FeatureIndex* ahead = columnsAhead(block);
    for (int i = 0; i < kBlockRows; ++i) {
      std::array<double, Lanes> sums{};
      for (std::int64_t k = start[i]; k < start[i + 1]; ++k) {
        prefetch(x + ahead[k] * width_);
        const double* column = x + columns_[k] * width_;
        const double factor = value(k);
#pragma omp simd
        for (int lane = 0; lane < Lanes; ++lane) sums[lane] += factor * column[lane];
      }
      for (int lane = 0; lane < Lanes; ++lane) product[lane][i] = sums[lane];
    }
  }

  template <int Lanes, class Term>
  void addLanes(std::int64_t block, const BlockValues* weights, double* sum, std::int64_t stride,
                Term term) const {
    const std::int64_t* start = &starts_[block * kBlockRows];
    const FeatureIndex* ahead = columnsAhead(block);
    for (int i = 0; i < kBlockRows; ++i) {
      std::array<double, Lanes> row;
      for (int lane = 0; lane < Lanes; ++lane) row[lane] = weights[lane][i];
#pragma GCC unroll 2
      for (std::int64_t k = start[i]; k < start[i + 1]; ++k) {
        prefetch(sum + ahead[k] * stride);
        double* column = sum + columns_[k] * stride;
        const double factor = term(k);
        for (int lane = 0; lane < Lanes; ++lane) column[lane] += factor * row[lane];
      }
    }
  }

  std::int64_t width_;
  std::vector<std::int64_t> starts_;
  std::vector<FeatureIndex> columns_;
  std::vector<double> values_;
};

template <bool AllOnes>
std::unique_ptr<RowBlocks> makeCompressedRows(LabeledRows rows, std::int64_t columns, int width) {
  if (columns * width > kMostCachedUnknowns) {
    return std::make_unique<SparseBlocks<AllOnes, true>>(std::move(rows), width);
  }
  return std::make_unique<SparseBlocks<AllOnes, false>>(std::move(rows), width);
}

}  // namespace

std::unique_ptr<RowBlocks> makeSparseBlocks(LabeledRows rows, FeatureIndex columns, int width) {
  if (std::all_of(rows.values.begin(), rows.values.end(), [](double v) { return v == 1; })) {
    return makeCompressedRows<true>(std::move(rows), columns, width);
  }
  return makeCompressedRows<false>(std::move(rows), columns, width);
}

}  // namespace a2gd
