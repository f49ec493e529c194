#include "problems/logistic/row_blocks.hpp"

#include <gtest/gtest.h>

#include <numeric>

#include "problems/logistic/generator.hpp"
#include "support/random.hpp"

namespace a2gd::test {
namespace {

void expectProductsMatchTheRows(const LabeledRows& rows, FeatureIndex columns) {
  RandomStream random(1, 0);
  std::vector<double> x(columns), sum(columns), squares(columns);
  for (double& entry : x) entry = random.normal();
  const std::unique_ptr<RowBlocks> blocks = RowBlocks::create(rows, columns);
  for (std::int64_t first = 0; first < rows.size(); first += kBlockRows) {
    BlockValues product, weights{};
    blocks->multiply(first / kBlockRows, x.data(), product);
    for (std::int64_t row = first; row < std::min(first + kBlockRows, rows.size()); ++row) {
      const double weight = weights[row - first] = random.normal();
      double score = 0;
      for (auto k = rows.starts[row]; k < rows.starts[row + 1]; ++k) {
        score += rows.values[k] * x[rows.features[k]];
        sum[rows.features[k]] -= weight * rows.values[k];
        squares[rows.features[k]] -= weight * rows.values[k] * rows.values[k];
      }
      ASSERT_NEAR(product[row - first], score, 1e-10) << row;
    }
    blocks->addRows(first / kBlockRows, weights, sum.data());
    blocks->addSquares(first / kBlockRows, weights, squares.data());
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
        expectProductsMatchTheRows(generateRows(data, 0, count), columns);
      }
    }
  }
}

}  // namespace
}  // namespace a2gd::test
