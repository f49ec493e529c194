// The loss of each row of a block as a function of its scores, and its first two derivatives.
#pragma once

#include "problems/logistic/rows/row_blocks.hpp"

namespace a2gd {

/// Every BlockValues pointer is to width() of them. Rows of kNoClass get zeros.
class RowLoss {
 public:
  /// The logistic loss of one score for two classes, and otherwise the softmax of one for each.
  static std::unique_ptr<RowLoss> create(ClassIndex classes);

  virtual ~RowLoss() = default;

  virtual int width() const = 0;

  /// Returns the sum of the losses, and turns the scores into their slopes.
  virtual double differentiate(const ClassIndex* classes, BlockValues* scores) const = 0;

  /// Turns the scores into the description of each row's Hessian that the rest take.
  virtual void linearize(const ClassIndex* classes, BlockValues* scores) const = 0;

  /// direction = hessian * direction, for each row.
  virtual void applyHessian(const BlockValues* hessian, BlockValues* direction) const = 0;

  /// The size of entry (k, l) of each row's Hessian. Entries off the diagonal are negative, and
  /// cancel the diagonal's in each line.
  virtual BlockValues curvature(const BlockValues* hessian, int k, int l) const = 0;
};

}  // namespace a2gd
