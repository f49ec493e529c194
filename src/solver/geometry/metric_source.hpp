// Where a metric M comes from.
#pragma once

#include "geometry/preconditioner.hpp"

namespace a2gd {

/// Every call is collective.
class MetricSource {
 public:
  virtual ~MetricSource() = default;

  /// Whether a diagonal is all there is to M^-1.
  virtual bool isDiagonal() const = 0;
  /// The length of step that is Newton's, or 0 if the scale of M says nothing about that.
  virtual double newtonLength() const { return hessianPoint() ? 1 : 0; }
  /// Whether M has a null space, which no diagonal respects.
  virtual bool hasNullSpace() const { return false; }

  /// Takes M for a solve that starts at x.
  virtual void beginSolve(Vec /*x*/) {}
  /// Takes the Hessian at x for M.
  virtual void takeHessian(Vec /*x*/) {}
  /// Where M is the Hessian; null if it is something else.
  virtual Vec hessianPoint() const { return nullptr; }
  /// Takes the Hessian at hessianPoint() again, as it was when persist() saved it.
  virtual void restoreHessian() {}
  /// Makes the Hessian more definite with each call. Returns false once that cannot help.
  virtual bool regularise() { return false; }

  /// Sets `inverseDiagonal`, if not null, to a diagonal M^-1.
  virtual void build(Vec x, Vec inverseDiagonal) = 0;
  /// What applies all of M^-1, once build() has been called and it is set up. Null if it has no PC.
  virtual Preconditioner* preconditioner() { return nullptr; }

  /// Keeps what it takes to build the same metric again.
  virtual void persist(Archive& archive, Vec model) = 0;
};

}  // namespace a2gd
