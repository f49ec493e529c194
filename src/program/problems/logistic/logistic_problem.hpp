// Logistic regression: sum log(1 + exp(-b (a'x + c))) + lambda/2 |x|^2 + l1 |x|_1.
#pragma once

#include <optional>

#include "io/model_file.hpp"
#include "problems/logistic/logistic_hessian.hpp"
#include "problems/problem.hpp"

namespace a2gd {

/// The unknown intercept is that of the centred features; coefficients() undoes this. For example:
///
///     LogisticProblem problem(comm, readTrainingData(comm, path, {}).rows, {0.1, 0, false});
///     LogisticProblem problem(comm, generateRows(comm, GeneratorSettings(DataShape::Tall)), {});
class LogisticProblem : public Problem {
 public:
  /// Takes this rank's rows, which may be none, and balances them.
  LogisticProblem(MPI_Comm comm, LabeledRows rows, const LogisticSettings& settings);

  Owned<Vec> createStart() const override;
  PetscReal evaluate(Vec x, Vec gradient) override;
  CurvatureBounds curvatureBounds() override;
  Owned<Vec> unequalScales() override;

  /// The number of features that occur in some row.
  PetscInt features() const { return design_.layout().unknowns() - settings_.intercept; }

  /// The number of features whose weight in x is not zero.
  PetscInt countNonzeroWeights(Vec x) const;

  /// The weights and intercept that x stands for, on rank 0.
  Coefficients coefficients(Vec x) const;

  /// Whether attach() gave the Tao the Gram matrix, rather than an operator with a diagonal.
  bool usesGramMatrix() const { return usesGram_; }

 protected:
  void configure(Tao tao) override;

 private:
  PetscInt penalizedUnknowns() const;
  double addLossGradient(const double* point, double* gradient) const;

  LogisticSettings settings_;
  std::vector<FeatureWeight> centers_;
  DesignMatrix design_;
  /// One of each form at most, since a Tao that was attached earlier may still use its own.
  std::optional<LogisticHessian> operator_;
  std::optional<LogisticHessian> gram_;
  bool usesGram_ = false;
};

}  // namespace a2gd
