// Logistic regression. Two classes: sum log(1 + exp(-b (a'x + c))), and penalties on x. More: the
// same with the softmax of a score a'x_k + c_k for each class.
#pragma once

#include <map>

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
  /// Takes this rank's rows, which may be none, and balances them. The settings must not have both
  /// an l1 term and the group lasso.
  LogisticProblem(MPI_Comm comm, LabeledRows rows, const LogisticSettings& settings,
                  ClassIndex classes = 2, Replication replication = Replication::Never);

  Owned<Vec> createStart() const override;
  PetscReal evaluateShare(Vec x, Vec gradient) override;
  bool isReplicated() const override;
  const volatile sig_atomic_t* shareStopFlag(const volatile sig_atomic_t* flag) override;
  CurvatureBounds curvatureBounds() override;
  Owned<Vec> unequalScales() override;

  const FeatureLayout& layout() const { return design_.layout(); }

  /// If a replicated solve failed because its ranks round differently, moves the unknowns to rank
  /// 0 for another solve, and returns true.
  bool recoverFromDrift();

  /// The number of weights in x that are not zero.
  PetscInt countNonzeroWeights(Vec x) const;

  /// The weights and intercepts that x stands for, as LogisticModel has them, on rank 0.
  std::vector<Coefficients> coefficients(Vec x) const;

  /// What attach() last gave the Tao.
  LogisticHessian::Form hessianForm() const { return hessianForm_; }

 protected:
  void configure(Tao tao) override;

 private:
  PetscInt penalizedUnknowns() const;
  double addLossGradient(const double* point, double* gradient) const;
  LogisticHessian& hessianOf(LogisticHessian::Form form);
  void setNonsmoothPenalty(Tao tao) const;

  LogisticSettings settings_;
  ClassIndex classes_;
  std::unique_ptr<RowLoss> loss_;
  Ridge ridge_;
  std::vector<FeatureWeight> centers_;
  DesignMatrix design_;
  /// One of each form at most, since a Tao that was attached earlier may still use its own.
  std::map<LogisticHessian::Form, LogisticHessian> hessians_;
  LogisticHessian::Form hessianForm_ = LogisticHessian::Form::Operator;
};

}  // namespace a2gd
