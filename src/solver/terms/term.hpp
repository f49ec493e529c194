// The nonsmooth part g of a composite objective.
#pragma once

#include <limits>

#include "support/sweep.hpp"

namespace a2gd {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// Asks for the minimiser of step * g(x) + |x - w|^2 / 2, with the distance taken in the metric.
struct ProxQuery {
  double step = 0;
  Vec inverseMetric = nullptr;  ///< the diagonal of M^-1, or null; only if takesMetric()
  double tolerance = 0;         ///< how far x may be from that minimiser; 0 asks for the best
};

struct ProxResult {
  double value = 0;  ///< g(x)
  double error = 0;  ///< an estimate of how far x is from the minimiser
};

struct Box;
class SeparableTerm;

/// A term lives for one solve, and may keep what speeds up its next prox. Calls are collective.
class Term {
 public:
  virtual ~Term() = default;

  /// x is not w.
  virtual ProxResult prox(Vec w, const ProxQuery& query, Vec x) = 0;

  /// Infinite outside the domain, unless isIndicator().
  virtual double value(Vec x) = 0;

  /// Whether g is 0 on its domain. value() need not then tell whether x is in it.
  virtual bool isIndicator() const { return false; }

  virtual bool takesMetric() const { return false; }

  /// Whether the prox is an inner solve, which is inexact and may cost more than a gradient.
  virtual bool isIterative() const { return false; }

  /// Null if the domain of g is not known. The prox heeds any change to them.
  virtual Box* bounds() { return nullptr; }

  /// Null unless g is a sum over the entries.
  virtual const SeparableTerm* separable() const { return nullptr; }

  /// Moves a start into the domain, and returns g there.
  virtual double enterDomain(Vec x) {
    const double given = isIndicator() ? kInfinity : value(x);
    return given < kInfinity ? given : prox(copyOf(x), {PETSC_SQRT_MACHINE_EPSILON}, x).value;
  }
};

}  // namespace a2gd
