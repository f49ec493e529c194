#include "problems/logistic/row_loss.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "problems/logistic/logistic_loss.hpp"
#include "support/random.hpp"

namespace a2gd::test {
namespace {

TEST(LogisticLoss, MatchesTheLibraryAtAnyMargin) {
  RandomStream random(1, 0);
  for (int i = 0; i < 20000; ++i) {
    const double margin = std::clamp(random.normal() * std::exp(3 * random.normal()), -700., 700.);
    const long double e = std::exp(-static_cast<long double>(margin));
    ASSERT_NEAR(logisticLoss(margin) / std::log1p(e), 1, 2e-15) << margin;
    ASSERT_NEAR(sigmoid(margin) * (1 + e), 1, 2e-15) << margin;
  }
  EXPECT_EQ(logisticLoss(1e300), 0);
  EXPECT_EQ(logisticLoss(-1e300), 1e300);
  EXPECT_EQ(sigmoid(-1e300), 0);
  EXPECT_EQ(sigmoid(0), 0.5);
  EXPECT_TRUE(std::isnan(logisticLoss(NAN)));
}

TEST(SoftmaxLoss, KeepsItsDigitsAtAnyScores) {
  RandomStream random(2, 0);
  for (int trial = 0; trial < 500; ++trial) {
    const int width = 3 + trial % 30;
    const double scale = std::min(std::exp(2 * random.normal()), 80.0);
    std::vector<ClassIndex> classes(kBlockRows, kNoClass);
    const int row = trial % kBlockRows;
    const ClassIndex own = classes[row] = trial % 3;
    std::vector<BlockValues> scores(width);
    for (BlockValues& values : scores) values.fill(1000 + scale * random.normal());
    std::vector<long double> odds(width);
    long double others = 0;
    for (int k = 0; k < width; ++k) {
      odds[k] = std::exp(static_cast<long double>(scores[k][row] - scores[own][row]));
      if (k != own) others += odds[k];
    }
    const double loss = RowLoss::create(width)->differentiate(classes.data(), scores.data());
    ASSERT_NEAR(loss / std::log1p(others), 1, 1e-14) << trial;
    for (int k = 0; k < width; ++k) {
      ASSERT_NEAR(scores[k][row] * (1 + others) / (k == own ? -others : odds[k]), 1, 1e-14);
      ASSERT_EQ(scores[k][(row + 1) % kBlockRows], 0);
    }
  }
}

}  // namespace
}  // namespace a2gd::test
