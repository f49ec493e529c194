// The nonsmooth part g of a composite objective.
#pragma once

#include <petscvec.h>

namespace a2gd {

/// Both methods are collective.
class ProximalTerm {
 public:
  virtual ~ProximalTerm() = default;

  /// Sets x, which is not w, to the minimiser of step * g(x) + |x - w|^2 / 2, and returns g(x).
  virtual double prox(Vec w, double step, Vec x) const = 0;

  virtual double value(Vec x) const = 0;

  /// Whether value() cannot tell a point outside the domain from one inside.
  virtual bool isIndicator() const { return false; }
};

}  // namespace a2gd
