// A metric whose inverse a PC applies, built on the application's matrix or on its Hessian.
#pragma once

#include <petsctao.h>

#include "geometry/metric_source.hpp"

namespace a2gd {

class PcMetric : public MetricSource {
 public:
  explicit PcMetric(Tao tao);

  PC pc() const { return pc_; }
  bool isIdentity() const;
  void setFromOptions();
  /// Whether the solve began without a matrix of the application's.
  bool followsHessian() const { return followsHessian_; }

  bool isDiagonal() const override { return hasType(pc(), PCJACOBI); }
  bool hasNullSpace() const override;

  void beginSolve(Vec x) override;
  void takeHessian(Vec x) override;
  Vec hessianPoint() const override { return hessianPoint_; }
  void restoreHessian() override;
  bool regularise() override;

  void restrictTo(Owned<Vec> free) override { free_ = std::move(free); }
  /// The diagonal is the PC's own if isDiagonal(), and otherwise the matrix's.
  void build(Vec x, Vec inverseDiagonal, bool willApply) override;
  void apply(Vec gradient, Vec descent) const override;

  void persist(Archive& archive, Vec model) override;

 private:
  void adoptPrefix();
  Owned<Mat> hessianAt(Vec x) const;
  void setUpPc(Mat matrix);

  Tao tao_;
  Owned<PC> pc_;
  Owned<Mat> matrix_;
  Owned<Vec> hessianPoint_;
  Owned<Vec> free_;
  double shift_ = 0;  ///< the last that regularise() added, over the norm of the diagonal
  bool followsHessian_ = false;
  Owned<MatNullSpace> nullSpace_;
  Owned<Vec> projected_;  ///< serves the null space alone
  double nullScale_ = 1;  ///< M^-1 on the null space
};

}  // namespace a2gd
