#include "fixtures.hpp"
#include "problems/logistic/layout/row_balance.hpp"
#include "support/random.hpp"
#include "support/vec_array.hpp"

namespace a2gd::test {
namespace {

TEST(LogisticLayout, RowsAreBalancedByNonzerosAndKeepTheirOrder) {
  LabeledRows all;
  for (int row = 0; row < 400; ++row) {
    for (int k = 0; k < row / 10; ++k) all.add(k, row);
    all.closeRow(row % 3);
  }
  LabeledRows rows = rankOf(PETSC_COMM_WORLD) == 0 ? all : LabeledRows();
  balanceRows(PETSC_COMM_WORLD, rows);
  EXPECT_NEAR(rows.nonzeros() + rows.size(),
              static_cast<double>(all.nonzeros() + all.size()) / sizeOf(PETSC_COMM_WORLD), 41);
  EXPECT_EQ(rows.starts.back(), rows.nonzeros());
  EXPECT_EQ(joinEverywhere(PETSC_COMM_WORLD, rows.values), all.values);
  EXPECT_EQ(joinEverywhere(PETSC_COMM_WORLD, rows.classes), all.classes);
}

TEST(LogisticLayout, ARankOfWideDataHoldsOnlyItsOwnColumns) {
  std::vector<FeatureIndex> features(3000);
  for (int i = 0; i < 3000; ++i) features[i] = 2 * (3000 * rankOf(PETSC_COMM_WORLD) + i);
  const FeatureLayout layout(PETSC_COMM_WORLD, features, true, 1, Replication::WherePossible);
  EXPECT_EQ(layout.unknowns(), 3000 * sizeOf(PETSC_COMM_WORLD) + 1);
  EXPECT_EQ(layout.columns(), 3000);
  EXPECT_NEAR(layout.ownedUnknowns(), 3000, 100);
}

std::vector<FeatureIndex> featuresOfRank(int rank, FeatureIndex spacing) {
  RandomStream random(3, rank);
  std::vector<FeatureIndex> features(rank == 1 ? 0 : 200);
  for (FeatureIndex& feature : features) feature = random.bits() % 500 * spacing;
  sortAndDeduplicate(features);
  return features;
}

// On the first 2, 3, ... ranks, since the stages depend on the factors of their number.
TEST(LogisticLayout, TheButterflyJoinsEachOwnerWithAllItsUsers) {
  const int rank = rankOf(PETSC_COMM_WORLD);
  for (int ranks = 2; ranks <= sizeOf(PETSC_COMM_WORLD); ++ranks) {
    MPI_Comm comm = MPI_COMM_NULL;
    MPI_Comm_split(PETSC_COMM_WORLD, rank < ranks ? 0 : MPI_UNDEFINED, 0, &comm);
    if (comm == MPI_COMM_NULL) continue;
    for (const FeatureIndex spacing : {1, 4000000}) {
      std::map<FeatureIndex, int> users{{-1, ranks}};
      for (int other = 0; other < ranks; ++other) {
        for (const FeatureIndex feature : featuresOfRank(other, spacing)) ++users[feature];
      }
      std::vector<FeatureIndex> used = featuresOfRank(rank, spacing);
      Butterfly butterfly(comm, used, true, 2);
      std::vector<FeatureIndex> owned = butterfly.ownedFeatures();
      used.push_back(-1);
      if (rank == 0) owned.push_back(-1);
      EXPECT_EQ(allReduce<int>(comm, owned.size()), static_cast<int>(users.size()));

      const auto valuesOf = [](const std::vector<FeatureIndex>& features, auto factor) {
        std::vector<double> values;
        for (const FeatureIndex feature : features) {
          values.insert(values.end(), {factor(feature) * feature, factor(feature)});
        }
        return values;
      };
      const auto once = [](FeatureIndex) { return 1.0; };
      std::vector<double> ownedValues = valuesOf(owned, once);
      std::vector<double> local(2 * used.size());
      butterfly.spread(ownedValues.data(), local.data());
      EXPECT_EQ(local, valuesOf(used, once));
      butterfly.collect(local.data(), ownedValues.data());
      EXPECT_EQ(ownedValues, valuesOf(owned, [&](FeatureIndex at) { return 1.0 + users[at]; }));
    }
    MPI_Comm_free(&comm);
  }
}

TEST(LogisticLayout, ManyFeaturesAreReplicatedOnlyForManyRows) {
  if (sizeOf(PETSC_COMM_WORLD) == 1) return;
  for (const std::size_t rows : {50, 150}) {
    std::vector<FeatureIndex> features(3000 * rows);
    for (std::size_t i = 0; i < features.size(); ++i) features[i] = i % 3000;
    const FeatureLayout layout(PETSC_COMM_WORLD, features, true, 1, Replication::WherePossible);
    EXPECT_EQ(layout.kind() == FeatureLayout::Kind::Replicated, rows == 150);
  }
}

TEST(LogisticLayout, AStopOnOneReplicaReachesAllInTheNextEvaluation) {
  if (sizeOf(PETSC_COMM_WORLD) == 1) return;
  LogisticProblem problem = problemFor(smallData(DataShape::Tall), {});
  volatile sig_atomic_t own = 0;
  const volatile sig_atomic_t* shared = problem.shareStopFlag(&own);
  const Owned<Vec> x = problem.createStart();
  problem.evaluate(x, duplicate(x));
  own = rankOf(PETSC_COMM_WORLD) == 1;
  EXPECT_EQ(*shared, 0);
  problem.evaluate(x, duplicate(x));
  EXPECT_NE(*shared, 0);
}

TEST(LogisticLayout, ReplicasThatDifferInOneBitFailTogetherAndRecover) {
  if (sizeOf(PETSC_COMM_WORLD) == 1) return;
  const GeneratorSettings data = smallData(DataShape::Tall, 3);
  LogisticProblem problem = problemFor(data, {});
  const Owned<Vec> x = problem.createStart();
  EXPECT_FALSE(problem.recoverFromDrift());
  WriteArray{x}[7] = rankOf(PETSC_COMM_WORLD) == 1 ? std::nextafter(1.0, 2.0) : 1;
  EXPECT_THROW(problem.evaluate(x, duplicate(x)), Error);
  EXPECT_TRUE(problem.recoverFromDrift());
  EXPECT_FALSE(problem.isReplicated());
  expectOptimal(generateRows(data, 0, data.rows), {}, fitLogistic(problem, 1e-8));
}

}  // namespace
}  // namespace a2gd::test
