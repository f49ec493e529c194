// The Hessian A' W A + lambda I, where W holds the curvature of each row's loss.
#pragma once

#include <petscmat.h>

#include "problems/logistic/design_matrix.hpp"

namespace a2gd {

/// The intercept has no lambda. Every method is collective.
class LogisticHessian {
 public:
  enum class Form {
    Operator,  ///< a shell with products and the diagonal
    Gram       ///< assembled on rank 0, for a narrow layout, and nudged to be positive definite
  };

  LogisticHessian(DesignMatrix& design, double lambda, Form form);
  LogisticHessian(const LogisticHessian&) = delete;
  LogisticHessian& operator=(const LogisticHessian&) = delete;

  Form form() const { return form_; }
  Mat matrix() const { return matrix_; }

  /// Makes matrix() the Hessian at x.
  void update(Vec x);

 private:
  void createOperator();
  void createGram();
  void assembleGram();
  BlockValues curvatures(std::int64_t block) const;
  void multiply(Vec direction, Vec product);
  void getDiagonal(Vec diagonal);
  void computeDiagonal(Vec diagonal);

  DesignMatrix& design_;
  double lambda_;
  Form form_;
  std::vector<BlockValues> curvatures_;
  Owned<Vec> diagonal_;  ///< of the operator, once it has been asked for
  Owned<Mat> matrix_;
};

}  // namespace a2gd
