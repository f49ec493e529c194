// A metric whose inverse a PC applies, built on the application's matrix or on its Hessian.
#pragma once

#include <petsctao.h>

#include "geometry/metric_source.hpp"

namespace a2gd {

/// A PC with the options of the Tao, and its prefix followed by `infix`.
Owned<PC> createPcFor(Tao tao, const char* infix);

class PcMetric : public MetricSource {
 public:
  explicit PcMetric(Tao tao);

  PC pc() const { return inverse_.pc(); }
  bool isIdentity() const;
  void setFromOptions();
  /// Whether an option has named the type.
  bool hasTypeOption() const { return hasTypeOption_; }
  /// Whether the solve began without a matrix of the application's.
  bool followsHessian() const { return followsHessian_; }

  bool isDiagonal() const override { return hasType(pc(), PCJACOBI) || isIdentity(); }
  bool hasNullSpace() const override;

  void beginSolve(Vec x) override;
  void takeHessian(Vec x) override;
  Vec hessianPoint() const override { return hessianPoint_; }
  void restoreHessian() override;
  bool regularise() override;

  /// The diagonal is the PC's own for Jacobi, and otherwise the matrix's.
  void build(Vec x, Vec inverseDiagonal) override;
  Preconditioner* preconditioner() override { return &inverse_; }

  void persist(Archive& archive, Vec model) override;

 private:
  Tao tao_;
  Preconditioner inverse_;
  Owned<Mat> matrix_;
  Owned<Vec> hessianPoint_;
  double shift_ = 0;  ///< the last that regularise() added, over the norm of the diagonal
  bool followsHessian_ = false;
  bool hasTypeOption_ = false;
};

}  // namespace a2gd
