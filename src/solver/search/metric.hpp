// The metric M, whose inverse a PC applies.
#pragma once

#include <petsctao.h>

#include "kernels/workspace.hpp"

namespace a2gd {

struct IndefiniteMetric : Error {
  using Error::Error;
};

class Metric {
 public:
  explicit Metric(Tao tao);

  PC pc() const { return pc_; }
  bool isIdentity() const;
  bool isDiagonal() const { return hasType(pc(), PCJACOBI); }

  /// Whether the matrix that a solve would take has a null space, which no diagonal respects.
  bool hasNullSpace() const;

  void setFromOptions();

  /// Takes the application's matrix, or else the Hessian at x.
  void beginSolve(Vec x);
  void computeHessian(Vec x);
  /// The same, regularised as far as the last one was.
  void recomputeHessian(Vec x);
  bool followsHessian() const { return followsHessian_; }

  /// Adds a multiple of the identity to the matrix last taken, more with each call. Returns false
  /// once that cannot help.
  bool regularise();

  /// If `free` is not null, the PC will see only the diagonal in the rows and columns where it is
  /// 0.
  void restrictTo(Owned<Vec> free) { free_ = std::move(free); }

  /// Builds on the matrix last taken. `inverseDiagonal`, if not null, gets a diagonal M^-1: the
  /// PC's own if isDiagonal(), and otherwise the matrix's.
  void build(Vec x, Vec inverseDiagonal, bool appliesPc);

  /// Where the matrix was computed; null if it is the application's.
  Vec hessianPoint() const { return hessianPoint_; }

  /// A checkpoint keeps what it takes to build the same metric again.
  template <class Archive>
  void persist(Archive& archive, Vec model) {
    bool hasHessian = hessianPoint_ != nullptr;
    archive("has_hessian", hasHessian)("shift", shift_);
    if (hasHessian && !hessianPoint_) hessianPoint_ = duplicate(model);
    archive.vec("hessian_point", hasHessian ? hessianPoint_.get() : nullptr).vec("free", free_);
  }

  void apply(Vec gradient, Vec descent) const;

  /// Warns if the descents at two points show an asymmetric PC. Acts once a solve.
  void testSymmetry(const Point& from, const Point& to);
  bool isAsymmetric() const { return isAsymmetric_; }

  /// Throws if the sums show that M is not positive definite.
  static void requirePositive(const SegmentSums& sums);

 private:
  void adoptPrefix();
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
  bool isTested_ = false;
  bool isAsymmetric_ = false;
};

}  // namespace a2gd
