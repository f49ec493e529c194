// The Hessian of a narrow regression as an assembled matrix, to be factored.
#pragma once

#include <petscmat.h>

#include <functional>

#include "problems/logistic/design_matrix.hpp"

namespace a2gd {

/// A column so small that its squares underflow has no scale of its own.
inline double positiveOrOne(double diagonal) { return diagonal > 1e-290 ? diagonal : 1; }

/// The ranks that own the unknowns hold it. It is nudged to be positive definite. Collective.
class GramMatrix {
 public:
  /// RowLoss::curvature() for a block of rows.
  using Curvature = std::function<BlockValues(std::int64_t block, int k, int l)>;

  /// Unless it `couplesClasses`, it leaves out the entries between the weights of two classes.
  GramMatrix(DesignMatrix& design, double lambda, bool couplesClasses);

  Mat matrix() const { return matrix_; }

  /// Takes one collective.
  void assemble(const Curvature& curvature);

  /// How many weighted Gram matrices of the columns assemble() forms.
  static std::int64_t partsFor(std::int64_t width, bool couplesClasses) {
    return couplesClasses ? width * (width - 1) / 2 : width;
  }

 private:
  std::size_t partOf(int k, int l) const;
  double coupling(const double* parts, int k, int l) const;
  void store(const std::vector<double>& sums);

  DesignMatrix& design_;
  double lambda_;
  bool couplesClasses_;
  int columns_;  ///< with the intercept's
  std::size_t parts_;
  Owned<Mat> matrix_;
};

}  // namespace a2gd
