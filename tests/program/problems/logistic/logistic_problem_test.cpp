#include "problems/logistic/logistic_problem.hpp"

#include "fixtures.hpp"
#include "support/random.hpp"
#include "support/vec_array.hpp"

namespace a2gd::test {
namespace {

using HessianForm = LogisticHessian::Form;

TEST(LogisticProblem, SolutionsAreOptimalForEveryShapeAndPenalty) {
  for (const DataShape shape : {DataShape::Tall, DataShape::Dense, DataShape::Wide}) {
    for (const ClassIndex classes : {2, 3}) {
      const GeneratorSettings data = smallData(shape, classes);
      for (const LogisticSettings settings :
           {LogisticSettings{1, 0, true}, {0.1, 0, false}, {0, 0.5, true}, {0.3, 0.2, false}}) {
        SCOPED_TRACE(concat("shape ", static_cast<int>(shape), ", ", classes, " classes, lambda ",
                            settings.lambda));
        LogisticProblem problem = problemFor(data, settings);
        expectOptimal(generateRows(data, 0, data.rows), settings, fitLogistic(problem, 1e-8));
        EXPECT_EQ(problem.hessianForm() == HessianForm::Gram,
                  shape != DataShape::Wide && settings.l1 == 0);
        EXPECT_EQ(problem.isReplicated(), shape != DataShape::Wide && sizeOf(PETSC_COMM_WORLD) > 1);
      }
    }
  }
}

TEST(LogisticProblem, TheGroupLassoDropsAFeatureForAllClassesOrNone) {
  for (const DataShape shape : {DataShape::Tall, DataShape::Wide}) {
    for (const auto& [classes, intercept] : {std::pair{2, true}, {3, true}, {4, false}}) {
      SCOPED_TRACE(concat("shape ", static_cast<int>(shape), ", ", classes, " classes"));
      const GeneratorSettings data = smallData(shape, classes);
      const LogisticSettings settings{intercept ? 0 : 0.1, 0, intercept, 1};
      LogisticProblem problem = problemFor(data, settings);
      const LogisticFit fit = fitLogistic(problem, 1e-7);
      expectOptimal(generateRows(data, 0, data.rows), settings, fit);
      const auto kept = static_cast<PetscInt>(fit.coefficients[0].weights.size());
      EXPECT_GT(kept, 0);
      EXPECT_LT(kept, problem.layout().features());
      EXPECT_EQ(fit.coefficients.back().weights.size(), fit.coefficients[0].weights.size());
    }
  }
}

TEST(LogisticProblem, ManyClassesGetAGramMatrixEachInBothNarrowLayouts) {
  const GeneratorSettings data = smallData(DataShape::Tall, 19);
  for (const Replication replication : {Replication::Never, Replication::WherePossible}) {
    LogisticProblem problem = problemFor(data, {}, replication);
    const LogisticFit fit = fitLogistic(problem, 1e-8);
    expectOptimal(generateRows(data, 0, data.rows), {}, fit);
    EXPECT_EQ(problem.hessianForm(), HessianForm::GramByClass);
    EXPECT_LT(fit.iterations, 60);
  }
}

TEST(LogisticProblem, EachHessianIsTheDerivativeOfTheGradient) {
  for (const ClassIndex classes : {2, 4}) {
    for (const char* type : {TAOA2GD, TAONLS}) {  // which get the Gram matrix, and the operator
      LogisticProblem problem =
          problemFor(smallData(DataShape::Dense, classes), {}, Replication::Never);
      const Owned<Tao> tao = createLogisticTao(problem, 0, type);
      const Owned<Vec> x = problem.createStart();
      const Owned<Vec> direction = duplicate(x), product = duplicate(x);
      const Owned<Vec> ahead = duplicate(x), behind = duplicate(x);
      RandomStream random(4, 0);
      for (double& entry : WriteArray(x)) entry = 0.1 * random.normal();
      // The Gram matrix is made definite where all classes move alike, so leave that out.
      for (PetscInt i = 0; i + 1 < localSize(x); i += 2) {
        const WriteArray entries(direction);
        entries[i] = random.normal();
        entries[i + 1] = -entries[i];
      }
      Mat hessian = nullptr;
      A2GD_CALL(TaoGetHessian(tao, &hessian, nullptr, nullptr, nullptr));
      A2GD_CALL(TaoComputeHessian(tao, x, hessian, hessian));
      A2GD_CALL(MatMult(hessian, direction, product));
      constexpr double kStep = 1e-6;
      A2GD_CALL(VecAXPY(x, kStep, direction));
      problem.evaluate(x, ahead);
      A2GD_CALL(VecAXPY(x, -2 * kStep, direction));
      problem.evaluate(x, behind);
      A2GD_CALL(VecAXPBY(ahead, -0.5 / kStep, 0.5 / kStep, behind));
      EXPECT_LT(relativeDistance(product, ahead), 1e-7) << classes << ' ' << type;
    }
  }
}

// With one feature and the intercept, the variance and the mean are all of the Hessian.
TEST(LogisticProblem, TheCenteredMetricInvertsTheHessianOfOneFeature) {
  GeneratorSettings data = smallData(DataShape::Wide);
  data.features = 1;
  A2GD_CALL(PetscOptionsSetValue(nullptr, "-tao_a2gd_pc_type", PCSHELL));
  for (const Replication replication : {Replication::Never, Replication::WherePossible}) {
    LogisticProblem problem = problemFor(data, {}, replication);
    const Owned<Tao> tao = createLogisticTao(problem, 0, TAOA2GD);
    PC pc = nullptr;
    Mat hessian = nullptr;
    A2GD_CALL(TaoA2GDGetPC(tao, &pc));
    A2GD_CALL(TaoGetHessian(tao, &hessian, nullptr, nullptr, nullptr));
    A2GD_CALL(PCSetOperators(pc, hessian, hessian));
    const Owned<Vec> x = problem.createStart();
    const Owned<Vec> ones = duplicate(x), product = duplicate(x);
    A2GD_CALL(VecSet(ones, 1));
    for (const double entry : {0.0, 2.0}) {
      A2GD_CALL(VecSet(x, entry));
      A2GD_CALL(TaoComputeHessian(tao, x, hessian, hessian));
      A2GD_CALL(MatMult(hessian, ones, product));
      A2GD_CALL(PCApply(pc, product, x));
      EXPECT_LT(relativeDistance(x, ones), 1e-4) << entry;
    }
  }
  A2GD_CALL(PetscOptionsClearValue(nullptr, "-tao_a2gd_pc_type"));
}

TEST(LogisticProblem, NewtonSolversUseTheHessian) {
  for (const DataShape shape : {DataShape::Dense, DataShape::Wide}) {
    for (const auto& [type, classes] : {std::pair{TAONLS, 2}, {TAOTRON, 2}, {TAONLS, 3}}) {
      SCOPED_TRACE(concat(type, ", ", classes, " classes"));
      const GeneratorSettings data = smallData(shape, classes);
      LogisticProblem problem = problemFor(data, {});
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
    all.closeRow(row == 0);
  }
  const bool last = rankOf(PETSC_COMM_WORLD) + 1 == sizeOf(PETSC_COMM_WORLD);
  LogisticProblem problem(PETSC_COMM_WORLD, last ? all : LabeledRows(), {});
  EXPECT_EQ(problem.layout().features(), 3);
  expectOptimal(all, {}, fitLogistic(problem, 1e-9));
}

TEST(LogisticProblem, LipschitzBoundIsAQuarterOrAHalfOfTheLargestEigenvalue) {
  LabeledRows rows;
  for (FeatureIndex feature = 0; feature < 3; ++feature) {
    rows.add(feature, feature + 2);
    rows.closeRow(1);
  }
  for (const ClassIndex classes : {2, 5}) {
    LogisticProblem problem(PETSC_COMM_WORLD, rows, {0.5, 0, false}, classes);
    const double exact = (classes == 2 ? 4 : 8) * sizeOf(PETSC_COMM_WORLD) + 0.5;
    const CurvatureBounds bounds = problem.curvatureBounds();
    EXPECT_GE(bounds.lipschitz, exact);
    EXPECT_LE(bounds.lipschitz, 1.02 * exact);
    EXPECT_EQ(bounds.convexity, 0.5);
  }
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
