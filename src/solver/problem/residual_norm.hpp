// The norm in which a Tao judges convergence.
#pragma once

#include <petsctao.h>

#include <cmath>

#include "support/owned.hpp"
#include "support/vec_array.hpp"

namespace a2gd {

/// The matrix of TaoSetGradientNorm(); null for the Euclidean norm.
inline Mat residualNormOf(Tao tao) {
  Mat norm = nullptr;
  A2GD_CALL(TaoGetGradientNorm(tao, &norm));
  return norm;
}

/// The square root of residual' norm residual. `scratch` is made on first use.
inline double weightedNorm(Mat norm, Vec residual, Owned<Vec>& scratch) {
  if (!scratch) scratch = duplicate(residual);
  A2GD_CALL(MatMult(norm, residual, scratch));
  const double square = dot(residual, scratch);
  if (square < 0) throw Error("the matrix of TaoSetGradientNorm() is not positive definite");
  return std::sqrt(square);
}

}  // namespace a2gd
