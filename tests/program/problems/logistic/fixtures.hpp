// A fit, and a check of it from the definitions.
#pragma once

#include <a2gd/a2gd.h>

#include <map>

#include "problems/logistic/generator.hpp"
#include "problems/logistic/logistic_problem.hpp"
#include "support/exchange.hpp"
#include "support/petsc_test.hpp"

namespace a2gd::test {

struct LogisticFit {
  std::vector<Coefficients> coefficients;  ///< on every rank
  double objective = 0;
  PetscInt iterations = 0;
};

inline Owned<Tao> createLogisticTao(LogisticProblem& problem, double tolerance, const char* type) {
  A2GD_CALL(TaoA2GDRegister());
  Owned<Tao> tao;
  A2GD_CALL(TaoCreate(problem.layout().vectorComm(), tao.out()));
  A2GD_CALL(TaoSetType(tao, type));
  A2GD_CALL(TaoSetTolerances(tao, 0, 0, tolerance));
  A2GD_CALL(TaoSetMaximumIterations(tao, 10000));
  A2GD_CALL(TaoSetMaximumFunctionEvaluations(tao, 20000));
  problem.attach(tao);
  A2GD_CALL(TaoSetFromOptions(tao));
  return tao;
}

inline LogisticFit fitLogistic(LogisticProblem& problem, double tolerance,
                               const char* type = TAOA2GD) {
  const Owned<Tao> tao = createLogisticTao(problem, tolerance, type);
  A2GD_CALL(TaoSolve(tao));
  LogisticFit fit;
  TaoConvergedReason reason = TAO_CONTINUE_ITERATING;
  A2GD_CALL(TaoGetSolutionStatus(tao, &fit.iterations, &fit.objective, nullptr, nullptr, nullptr,
                                 &reason));
  EXPECT_GT(reason, 0) << TaoConvergedReasons[reason];
  Vec x = nullptr;
  A2GD_CALL(TaoGetSolution(tao, &x));
  for (const Coefficients& onRoot : problem.coefficients(x)) {
    fit.coefficients.push_back({joinEverywhere(commOf(x), onRoot.weights),
                                allReduce(commOf(x), rankOf(commOf(x)) ? 0 : onRoot.intercept)});
  }
  return fit;
}

/// The loss of all the rows, and its gradient. The intercept is feature -1.
struct ReferenceLoss {
  ReferenceLoss(const LabeledRows& rows, const std::vector<Coefficients>& model) {
    const std::size_t width = model.size();
    const auto weightsOf = [&](FeatureIndex feature) -> std::vector<double>& {
      slopes.try_emplace(feature, width);
      return weights.try_emplace(feature, width).first->second;
    };
    for (std::size_t k = 0; k < width; ++k) {
      weightsOf(-1)[k] = model[k].intercept;
      for (const auto& [feature, weight] : model[k].weights) weightsOf(feature)[k] = weight;
    }
    const std::size_t first = width == 1;  // of two classes, the negative one has the score 0
    for (std::int64_t row = 0; row < rows.size(); ++row) {
      std::vector<FeatureWeight> entries{{-1, 1}};
      for (auto at = rows.starts[row]; at < rows.starts[row + 1]; ++at) {
        entries.push_back({rows.features[at], rows.values[at]});
      }
      std::vector<double> scores(first + width);
      for (const auto& [feature, entry] : entries) {
        const std::vector<double>& own = weightsOf(feature);
        for (std::size_t k = 0; k < width; ++k) scores[first + k] += entry * own[k];
      }
      double total = 0;
      for (const double score : scores) total += std::exp(score);
      const auto label = static_cast<std::size_t>(rows.classes[row]);
      value += std::log(total) - scores[label];
      for (const auto& [feature, entry] : entries) {
        std::vector<double>& own = slopes[feature];
        for (std::size_t k = 0; k < width; ++k) {
          own[k] += entry * (std::exp(scores[first + k]) / total - (first + k == label));
        }
      }
    }
  }

  double value = 0;
  std::map<FeatureIndex, std::vector<double>> weights;
  std::map<FeatureIndex, std::vector<double>> slopes;
};

inline void expectOptimal(const LabeledRows& rows, const LogisticSettings& settings,
                          const LogisticFit& fit) {
  const ReferenceLoss loss(rows, fit.coefficients);
  double objective = loss.value;
  double violation = 0;
  for (const auto& [feature, weights] : loss.weights) {
    const std::vector<double>& slopes = loss.slopes.at(feature);
    const LogisticSettings penalty = feature < 0 ? LogisticSettings{0, 0, true, 0} : settings;
    const double norm =
        std::sqrt(std::inner_product(weights.begin(), weights.end(), weights.begin(), 0.0));
    objective += penalty.lambda / 2 * norm * norm + penalty.groupLasso * norm;
    double squares = 0;
    for (std::size_t k = 0; k < weights.size(); ++k) {
      const double weight = weights[k];
      objective += penalty.l1 * std::abs(weight);
      const double slope = slopes[k] + penalty.lambda * weight;
      const double residual = weight == 0 ? std::max(0.0, std::abs(slope) - penalty.l1)
                                          : slope + std::copysign(penalty.l1, weight) +
                                                penalty.groupLasso * weight / norm;
      squares += residual * residual;
    }
    const double excess = std::sqrt(squares) - (norm == 0 ? penalty.groupLasso : 0);
    violation = std::max(violation, feature < 0 && !settings.intercept ? norm : excess);
  }
  EXPECT_LT(violation, 1e-4);
  EXPECT_NEAR(fit.objective, objective, 1e-10 * objective);
}

inline GeneratorSettings smallData(DataShape shape, ClassIndex classes = 2) {
  GeneratorSettings settings(shape);
  settings.rows = 301;
  settings.classes = classes;
  if (shape == DataShape::Tall) settings.features = 40;
  if (shape == DataShape::Wide) settings.nonzeros = 20;
  return settings;
}

inline LogisticProblem problemFor(const GeneratorSettings& data, const LogisticSettings& settings,
                                  Replication replication = Replication::WherePossible) {
  return {PETSC_COMM_WORLD, generateRows(PETSC_COMM_WORLD, data), settings, data.classes,
          replication};
}

}  // namespace a2gd::test
