// The application's Hessian of h.
#pragma once

#include <petsctao.h>

#include "support/owned.hpp"

namespace a2gd {

/// The matrix for preconditioning it at x: that of TaoSetHessian(), or the sum over the terms of
/// TaoAddTerm() but for exact l1 norms. Null if there is none. Collective.
Owned<Mat> hessianAt(Tao tao, Vec x);

/// Whether a callback of the application's own fills a matrix of a sparse type.
bool offersSparseHessian(Tao tao);

}  // namespace a2gd
