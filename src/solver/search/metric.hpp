// The metric M, whose inverse a PC applies.
#pragma once

#include <petsctao.h>

#include "kernels/workspace.hpp"

namespace a2gd {

class Metric {
 public:
  explicit Metric(Tao tao);

  PC pc() const { return pc_; }
  bool isIdentity() const;
  bool isDiagonal() const { return hasType(pc(), PCJACOBI); }

  void setFromOptions();

  /// Builds the PC on the application's metric, or else on the Hessian at x.
  void setUp(Vec x);

  /// Builds the PC on the Hessian at x.
  void refresh(Vec x);

  void apply(Vec gradient, Vec descent) const;

  /// Sets to.descent. The first such call of a solve also tests the PC's symmetry on the two
  /// points.
  void apply(const Point& from, Point& to);
  bool isAsymmetric() const { return isAsymmetric_; }

  /// The diagonal of M^-1, if isDiagonal().
  void getInverseDiagonal(Vec diagonal) const;

  /// Throws if the sums show that M is not positive definite.
  static void requirePositive(const SegmentSums& sums);

 private:
  void adoptPrefix();
  void build(Mat matrix, Vec x);

  Tao tao_;
  Owned<PC> pc_;
  Owned<MatNullSpace> nullSpace_;
  Owned<Vec> projected_;  ///< serves the null space alone
  double nullScale_ = 1;  ///< M^-1 on the null space
  bool isTested_ = false;
  bool isAsymmetric_ = false;
};

}  // namespace a2gd
