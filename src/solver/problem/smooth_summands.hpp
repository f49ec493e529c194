// The TaoTerms that make up h: all that TaoAddTerm() has added, but for exact l1 norms.
#pragma once

#include <petsctao.h>

#include "support/owned.hpp"

namespace a2gd {

/// The matrix for preconditioning their Hessian at x, which TaoAddTerm() takes away from
/// TaoGetHessian(). Null if there are none, or if one has no Hessian. Collective.
Owned<Mat> hessianOfSmoothSummands(Tao tao, Vec x);

}  // namespace a2gd
