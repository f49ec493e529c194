// A PC on a matrix M, with the entries in contact held.
#pragma once

#include <petscpc.h>

#include "geometry/contact.hpp"
#include "geometry/vec_bridge.hpp"

namespace a2gd {

struct IndefiniteMetric : Error {
  using Error::Error;
};

/// `evidence` is a clause.
[[noreturn]] inline void rejectIndefiniteMetric(const std::string& evidence) {
  throw IndefiniteMetric("the metric is not positive definite: " + evidence, PETSC_ERR_ARG_WRONG);
}

/// Every call is collective.
class Preconditioner {
 public:
  /// The application's PC may run its code, and so keeps its floating-point traps.
  Preconditioner(Owned<PC> pc, bool isOfApplication)
      : pc_(std::move(pc)), isOfApplication_(isOfApplication) {}

  PC pc() const { return pc_; }

  /// Takes M, for vectors like the model. Throws if it has another size, or a diagonal entry that
  /// is not positive. setUp() must follow.
  void take(Mat matrix, Vec model);
  /// Null if the matrix cannot give it.
  Vec diagonal() const { return diagonal_; }

  /// For the next setUp().
  Contact& contact() { return contact_; }
  /// Throws IndefiniteMetric if the PC fails.
  void setUp();
  /// For a multigrid cycle: apply() takes this many, an odd number, which cuts the steps as many
  /// times.
  void setCycles(int cycles) { cycles_ = cycles; }
  /// descent = M^-1 gradient
  void apply(Vec gradient, Vec descent) const;
  /// The same with no regard for a null space.
  void applyPc(Vec in, Vec out) const;

  // ---- For a prox in the metric M, which steps need where entries are held softly

  bool hasSprings() const { return contact_.stiffness != nullptr; }
  void multiply(Vec in, Vec product) const;
  /// A diagonal W for which Jacobi's iteration I - W M converges.
  Vec jacobiWeights() const { return weights_; }

 private:
  Owned<Mat> heldMatrix();
  void setOperator(Mat matrix);
  void cycle(Vec in, Vec out) const;

  Owned<PC> pc_;
  bool isOfApplication_;
  Owned<Mat> matrix_;
  bool takesSprings_ = false;
  Owned<Vec> diagonal_;
  VecBridge bridge_;
  Contact contact_;
  Owned<Mat> sprung_;  ///< M with the springs; it keeps its pattern, and the PC its analysis
  Owned<Vec> weights_;
  int cycles_ = 1;
  mutable std::array<Owned<Vec>, 3> chebyshev_;  ///< scratch
  Owned<MatNullSpace> nullSpace_;
  Owned<Vec> projected_;  ///< serves the null space alone
  double nullScale_ = 1;  ///< M^-1 on the null space
};

}  // namespace a2gd
