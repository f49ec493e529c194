#include "problems/logistic/rows/row_blocks.hpp"

#include <gtest/gtest.h>

#include <numeric>

#include "problems/logistic/generator.hpp"
#include "support/random.hpp"

namespace a2gd::test {
namespace {

void expectProductsMatchTheRows(const LabeledRows& rows, FeatureIndex columns, int width) {
  RandomStream random(1, 0);
  std::vector<double> x(static_cast<std::size_t>(columns) * width), sum(x.size()),
      squares(x.size());
  for (double& entry : x) entry = random.uniform();
  const std::unique_ptr<RowBlocks> blocks = RowBlocks::create(rows, columns, width);
  for (std::int64_t first = 0; first < rows.size(); first += kBlockRows) {
    std::vector<BlockValues> product(width), weights(width);
    blocks->multiply(first / kBlockRows, x.data(), product.data());
    for (std::int64_t row = first; row < std::min(first + kBlockRows, rows.size()); ++row) {
      for (int lane = 0; lane < width; ++lane) {
        const double weight = weights[lane][row - first] = random.normal();
        double score = 0;
        for (auto k = rows.starts[row]; k < rows.starts[row + 1]; ++k) {
          const int at = rows.features[k] * width + lane;
          score += rows.values[k] * x[at];
          sum[at] -= weight * rows.values[k];
          squares[at] -= weight * rows.values[k] * rows.values[k];
        }
        ASSERT_NEAR(product[lane][row - first], score, 1e-10) << row;
      }
    }
    blocks->addRows(first / kBlockRows, weights.data(), sum.data());
    blocks->addSquares(first / kBlockRows, weights.data(), squares.data());
  }
  EXPECT_LT(std::inner_product(sum.begin(), sum.end(), sum.begin(), 0.0), 1e-18);
  EXPECT_LT(std::inner_product(squares.begin(), squares.end(), squares.begin(), 0.0), 1e-18);
}

TEST(RowBlocks, EveryStorageGivesTheProductsOfItsRows) {
  for (const DataShape shape : {DataShape::Tall, DataShape::Dense, DataShape::Wide}) {
    for (const FeatureIndex columns : {100, 50000}) {
      if (shape == DataShape::Dense && columns > 100) continue;
      GeneratorSettings data(shape);
      data.features = columns;
      for (const int count : {1, kBlockRows, 2 * kBlockRows + 1, 301}) {
        SCOPED_TRACE(testing::Message() << count << " by " << columns);
        expectProductsMatchTheRows(generateRows(data, 0, count), columns, 1);
      }
      for (int width = 2; width <= (columns > 100 ? 3 : 10); ++width) {
        SCOPED_TRACE(testing::Message() << columns << " columns of width " << width);
        expectProductsMatchTheRows(generateRows(data, 0, kBlockRows + 1), columns, width);
      }
    }
  }
}

}  // namespace
}  // namespace a2gd::test
