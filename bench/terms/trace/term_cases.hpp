// Problems with a proximal term, on one rank.
#pragma once

#include <petscmat.h>

#include <functional>
#include <string>

#include "support/owned.hpp"

namespace a2gd {

struct TermCase {
  Owned<Vec> start;
  /// Returns h and stores its gradient.
  std::function<double(Vec x, Vec gradient)> smooth;
  /// Set if h is |matrix x - data|^2 / 2.
  Owned<Mat> matrix;
  Owned<Vec> data;
  double lipschitz = 0;  ///< 0 if there is no useful bound

  double lower = PETSC_NINFINITY, upper = PETSC_INFINITY;
  double volume = 0;  ///< if positive, the sum of x
  /// Otherwise g is lambda times the norms of groups of x, or of differences * x.
  double lambda = 0;
  PetscInt groupSize = 1;
  Owned<Mat> differences;
};

/// `size` is the side of a grid, or for regression the number of groups.
TermCase makeTermCase(const std::string& name, PetscInt size, int seed);

}  // namespace a2gd
