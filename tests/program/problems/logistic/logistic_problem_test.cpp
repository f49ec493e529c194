#include "problems/logistic/logistic_problem.hpp"

#include <a2gd/a2gd.h>

#include <map>

#include "problems/logistic/generator.hpp"
#include "problems/logistic/logistic_loss.hpp"
#include "problems/logistic/row_balance.hpp"
#include "support/exchange.hpp"
#include "support/petsc_test.hpp"
#include "support/random.hpp"
#include "support/vec_array.hpp"

namespace a2gd::test {
namespace {

struct LogisticFit {
  Coefficients coefficients;  ///< on every rank
  double objective = 0;
  PetscInt iterations = 0;
};

LogisticFit fitLogistic(LogisticProblem& problem, double tolerance, const char* type = TAOA2GD) {
  A2GD_CALL(TaoA2GDRegister());
  Owned<Tao> tao;
  A2GD_CALL(TaoCreate(PETSC_COMM_WORLD, tao.out()));
  A2GD_CALL(TaoSetType(tao, type));
  A2GD_CALL(TaoSetTolerances(tao, 0, 0, tolerance));
  problem.attach(tao);
  A2GD_CALL(TaoSetFromOptions(tao));
  A2GD_CALL(TaoSolve(tao));
  LogisticFit fit;
  TaoConvergedReason reason = TAO_CONTINUE_ITERATING;
  A2GD_CALL(TaoGetSolutionStatus(tao, &fit.iterations, &fit.objective, nullptr, nullptr, nullptr,
                                 &reason));
  EXPECT_GT(reason, 0) << TaoConvergedReasons[reason];
  Vec x = nullptr;
  A2GD_CALL(TaoGetSolution(tao, &x));
  const Coefficients onRoot = problem.coefficients(x);
  fit.coefficients = {joinEverywhere(PETSC_COMM_WORLD, onRoot.weights),
                      allReduce(PETSC_COMM_WORLD, onRoot.intercept)};
  return fit;
}

/// Checks the objective and the optimality conditions from their definitions, on all the rows.
void expectOptimal(const LabeledRows& rows, const LogisticSettings& settings,
                   const LogisticFit& fit) {
  std::map<FeatureIndex, double> weights;
  std::map<FeatureIndex, double> gradient;
  double objective = 0;
  double interceptSlope = 0;
  for (const auto& [feature, value] : fit.coefficients.weights) {
    weights[feature] = value;
    objective += settings.lambda / 2 * value * value + settings.l1 * std::abs(value);
  }
  for (std::int64_t row = 0; row < rows.size(); ++row) {
    double score = fit.coefficients.intercept;
    for (auto k = rows.starts[row]; k < rows.starts[row + 1]; ++k) {
      score += weights[rows.features[k]] * rows.values[k];
    }
    objective += std::log1p(std::exp(-rows.labels[row] * score));
    const double slope = -rows.labels[row] / (1 + std::exp(rows.labels[row] * score));
    interceptSlope += slope;
    for (auto k = rows.starts[row]; k < rows.starts[row + 1]; ++k) {
      gradient[rows.features[k]] += slope * rows.values[k];
    }
  }
  double violation = std::abs(settings.intercept ? interceptSlope : fit.coefficients.intercept);
  for (const auto& [feature, weight] : weights) {
    const double slope = gradient[feature] + settings.lambda * weight;
    violation =
        std::max(violation, weight == 0 ? std::abs(slope) - settings.l1
                                        : std::abs(slope + std::copysign(settings.l1, weight)));
  }
  EXPECT_LT(violation, 1e-4);
  EXPECT_NEAR(fit.objective, objective, 1e-10 * objective);
}

GeneratorSettings smallData(DataShape shape) {
  GeneratorSettings settings(shape);
  settings.rows = 301;
  if (shape == DataShape::Tall) settings.features = 40;
  return settings;
}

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

TEST(LogisticProblem, SolutionsAreOptimalForEveryShapeAndPenalty) {
  for (const DataShape shape : {DataShape::Tall, DataShape::Dense, DataShape::Wide}) {
    const GeneratorSettings data = smallData(shape);
    for (const LogisticSettings settings :
         {LogisticSettings{1, 0, true}, {0.1, 0, false}, {0, 0.5, true}, {0.3, 0.2, false}}) {
      SCOPED_TRACE(concat("shape ", static_cast<int>(shape), ", lambda ", settings.lambda));
      LogisticProblem problem(PETSC_COMM_WORLD, generateRows(PETSC_COMM_WORLD, data), settings);
      expectOptimal(generateRows(data, 0, data.rows), settings, fitLogistic(problem, 1e-8));
      EXPECT_EQ(problem.usesGramMatrix(), shape != DataShape::Wide && settings.l1 == 0);
    }
  }
}

TEST(LogisticProblem, NewtonSolversUseTheHessian) {
  for (const DataShape shape : {DataShape::Dense, DataShape::Wide}) {
    const GeneratorSettings data = smallData(shape);
    for (const char* type : {TAONLS, TAOTRON}) {
      SCOPED_TRACE(type);
      LogisticProblem problem(PETSC_COMM_WORLD, generateRows(PETSC_COMM_WORLD, data), {});
      const LogisticFit fit = fitLogistic(problem, 2e-8, type);
      expectOptimal(generateRows(data, 0, data.rows), {}, fit);
      EXPECT_LT(fit.iterations, 25);
    }
  }
}

TEST(LogisticProblem, OffsetsAndScalesOfFeaturesLeaveTheMinimum) {
  GeneratorSettings data = smallData(DataShape::Dense);
  data.features = 3;
  LogisticProblem plain(PETSC_COMM_WORLD, generateRows(PETSC_COMM_WORLD, data), {0, 0, true});
  const double minimum = fitLogistic(plain, 1e-9).objective;
  for (const double l1 : {0.0, 1e-12}) {
    LabeledRows rows = generateRows(PETSC_COMM_WORLD, data);
    for (std::int64_t k = 0; k < rows.nonzeros(); ++k) {
      double& value = rows.values[k];
      value = rows.features[k] == 0   ? 1.7e9 + 1e4 * value
              : rows.features[k] == 1 ? 2020 + value
                                      : value / 100;
    }
    LogisticProblem problem(PETSC_COMM_WORLD, rows, {0, l1, true});
    EXPECT_NEAR(fitLogistic(problem, 1e-6).objective, minimum, 1e-7 * minimum) << l1;
  }
}

TEST(LogisticProblem, HugeIndicesCostNothingAndRanksMayHaveNoRows) {
  LabeledRows all;
  for (int row = 0; row < 3; ++row) {
    all.add(5, 20 + row);
    all.add(kLargestFeatureIndex - row % 2, 1);
    all.endRow(row == 0 ? 1 : -1);
  }
  const bool last = rankOf(PETSC_COMM_WORLD) + 1 == sizeOf(PETSC_COMM_WORLD);
  LogisticProblem problem(PETSC_COMM_WORLD, last ? all : LabeledRows(), {});
  EXPECT_EQ(problem.features(), 3);
  expectOptimal(all, {}, fitLogistic(problem, 1e-9));
}

TEST(LogisticProblem, LipschitzBoundIsAQuarterOfTheLargestEigenvalue) {
  LabeledRows rows;
  for (FeatureIndex feature = 0; feature < 3; ++feature) {
    rows.add(feature, feature + 2);
    rows.endRow(1);
  }
  LogisticProblem problem(PETSC_COMM_WORLD, rows, {0.5, 0, false});
  const double exact = 4 * sizeOf(PETSC_COMM_WORLD) + 0.5;
  const CurvatureBounds bounds = problem.curvatureBounds();
  EXPECT_GE(bounds.lipschitz, exact);
  EXPECT_LE(bounds.lipschitz, 1.02 * exact);
  EXPECT_EQ(bounds.convexity, 0.5);
}

TEST(LogisticLayout, RowsAreBalancedByNonzerosAndKeepTheirOrder) {
  LabeledRows all;
  for (int row = 0; row < 400; ++row) {
    for (int k = 0; k < row / 10; ++k) all.add(k, row);
    all.endRow(row % 3 == 0 ? 1 : -1);
  }
  LabeledRows rows = rankOf(PETSC_COMM_WORLD) == 0 ? all : LabeledRows();
  balanceRows(PETSC_COMM_WORLD, rows);
  EXPECT_NEAR(rows.nonzeros() + rows.size(),
              static_cast<double>(all.nonzeros() + all.size()) / sizeOf(PETSC_COMM_WORLD), 41);
  EXPECT_EQ(rows.starts.back(), rows.nonzeros());
  EXPECT_EQ(joinEverywhere(PETSC_COMM_WORLD, rows.values), all.values);
  EXPECT_EQ(joinEverywhere(PETSC_COMM_WORLD, rows.labels), all.labels);
}

TEST(LogisticLayout, ARankOfWideDataHoldsOnlyItsOwnColumns) {
  std::vector<FeatureIndex> features(3000);
  for (int i = 0; i < 3000; ++i) features[i] = 2 * (3000 * rankOf(PETSC_COMM_WORLD) + i);
  const FeatureLayout layout(PETSC_COMM_WORLD, features, true);
  EXPECT_EQ(layout.unknowns(), 3000 * sizeOf(PETSC_COMM_WORLD) + 1);
  EXPECT_EQ(layout.columns(), 3000);
  EXPECT_NEAR(layout.ownedUnknowns(), 3000, 100);
}

// The minima were found independently, by Newton's method.
TEST(LogisticProblem, ReachesTheReferenceMinima) {
  SKIP_WITHOUT_DATA();
  ReadOptions options;
  options.ordinal = options.standardize = true;
  for (const auto& [file, minimum] :
       std::map<std::string, double>{{"csv/adult.data", 14061.1956901348},
                                     {"libsvm/a9a", 10508.8257375593},
                                     {"libsvm/mushrooms", 24.0323069753},
                                     {"libsvm/heart_scale", 95.4418749153},
                                     {"libsvm/australian", 230.6047825181}}) {
    LogisticProblem problem(PETSC_COMM_WORLD,
                            readTrainingData(PETSC_COMM_WORLD, dataPath(file), options).rows,
                            {0.1, 0, false});
    const LogisticFit fit = fitLogistic(problem, 1e-10);
    EXPECT_NEAR(fit.objective, minimum, 1e-10 * minimum) << file;
    EXPECT_LT(fit.iterations, 60) << file;
  }
}

}  // namespace
}  // namespace a2gd::test
