// A matrix that the solve has found for itself, made positive definite, with a PC to suit.
#pragma once

#include <petsctao.h>

#include <optional>

#include "geometry/preconditioner.hpp"

namespace a2gd {

/// Nothing here is an error: a call that returns false has left no usable PC. All are collective.
class FoundMetric {
 public:
  /// `given` is the application's PC, or null.
  FoundMetric(Tao tao, PC given, bool isHessian)
      : tao_(tao), given_(given), isHessian_(isHessian) {}

  /// Takes a copy of the matrix, for vectors like the model. setUp() must follow.
  bool take(Mat matrix, Vec model);
  /// Shifts the diagonal until the PC can be set up.
  bool setUp(Contact contact);
  /// For a PC that has proved indefinite all the same. setUp() must follow.
  bool shiftFurther();
  /// For multigrid that works badly: goes over to a factorisation, if it can be afforded. If it
  /// returns true, setUp() must follow.
  bool strengthen();
  /// Whether a set-up costs no more than a few steps.
  bool isCheap() const { return isFactor_ && !isStrengthened_; }
  bool mayStrengthen() const { return !given_ && !isFactor_ && !isStrengthened_; }

  /// Whether h is near enough to its quadratic model for an accurate solve to pay.
  void setAccurate(bool isAccurate) { isAccurate_ = isAccurate; }

  Preconditioner& preconditioner() { return *inverse_; }
  /// Whether the matrix has the scale of the Hessian.
  bool isHessian() const { return isHessian_; }
  /// "cholesky", "hypre", ...
  std::string pcName() const;

  /// When reading, take() must come first, and setUp(contact) follow.
  void persist(Archive& archive, Contact& contact);

 private:
  void choosePc();
  bool trySetUp();

  Tao tao_;
  PC given_;
  bool isHessian_;
  std::optional<Preconditioner> inverse_;
  Owned<Mat> matrix_;
  Owned<Vec> model_;
  Owned<Vec> diagonal_;   ///< made positive, but not shifted
  Owned<Vec> rowSizes_;   ///< a shift by these makes the matrix diagonally dominant
  int rung_ = 0;          ///< on the ladder of shifts
  bool isTaken_ = false;  ///< whether the PC has the matrix of this rung
  bool isFactor_ = false;
  bool isAccurate_ = true;
  bool isStrengthened_ = false;
};

}  // namespace a2gd
