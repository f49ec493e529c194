// The Hessian A' W A + lambda I, where W holds the curvature of each row's loss.
#pragma once

#include "problems/logistic/gram_matrix.hpp"
#include "problems/logistic/ridge.hpp"
#include "problems/logistic/row_loss.hpp"

namespace a2gd {

/// The intercept has no lambda. It starts as the Hessian at x = 0, since some of PETSc's solvers
/// look at it before any update. Every method is collective.
class LogisticHessian {
 public:
  enum class Form {
    Operator,    ///< a shell with products and the diagonal
    Gram,        ///< a GramMatrix, for a narrow layout
    GramByClass  ///< the same without the entries between classes, which is only a metric
  };

  LogisticHessian(DesignMatrix& design, const RowLoss& loss, Ridge ridge, Form form);
  LogisticHessian(const LogisticHessian&) = delete;
  LogisticHessian& operator=(const LogisticHessian&) = delete;

  Form form() const { return form_; }
  int width() const { return design_.width(); }
  Mat matrix() const { return gram_ ? gram_->matrix() : shell_.get(); }

  /// Makes matrix() the Hessian at x.
  void update(Vec x);

  /// Makes the operator find scaledMeans() whenever it finds its diagonal.
  void keepMeans();

  /// A'w / sqrt(sum w), for the curvatures w of each class's score. Borrowed.
  Vec scaledMeans();

  /// sum w at x = 0, which is the same for each class. Not collective.
  double totalCurvatureAtZero() const;

 private:
  void createOperator();
  void linearize(Vec x);
  const BlockValues* rowHessians(std::int64_t block);
  void multiply(Vec direction, Vec product);
  void getDiagonal(Vec diagonal);
  void findMoments();

  DesignMatrix& design_;
  const RowLoss& loss_;
  Ridge ridge_;
  Form form_;
  std::vector<BlockValues>
      rowHessians_;                  ///< from RowLoss::linearize(), for one block after another
  std::vector<BlockValues> atZero_;  ///< the same for one block at x = 0, while those are empty
  bool hasMoments_ = false;          ///< whether the next two are up to date
  Owned<Vec> diagonal_;
  Owned<Vec> means_;
  Owned<Mat> shell_;
  std::optional<GramMatrix> gram_;
};

}  // namespace a2gd
