// Range checks on settings, for options and setters alike.
#pragma once

#include <cmath>

#include "support/error.hpp"

namespace a2gd {

/// From PETSc 3.22, -1 is PETSC_DETERMINE, and -2 is also named PETSC_CURRENT.
inline bool asksForDefault(double value) { return value == -1 || value == -2; }

inline double positive(double value, const char* name) {
  if (value > 0 && std::isfinite(value)) return value;
  throw Error(concat(name, " must be positive and finite, not ", value), PETSC_ERR_ARG_OUTOFRANGE);
}

inline double nonNegative(double value, const char* name) {
  if (value >= 0 && std::isfinite(value)) return value;
  throw Error(concat(name, " must be finite and at least 0, not ", value),
              PETSC_ERR_ARG_OUTOFRANGE);
}

inline int countWithin(PetscInt value, const char* name, int least, int most = 1000000000) {
  if (value >= least && value <= most) return static_cast<int>(value);
  throw Error(concat(name, " must be from ", least, " to ", most, ", not ", value),
              PETSC_ERR_ARG_OUTOFRANGE);
}

}  // namespace a2gd
