// A metric for data with too many features for a Gram matrix.
#pragma once

#include <petscpc.h>

#include "problems/logistic/logistic_hessian.hpp"

namespace a2gd {

/// The Hessian is the weighted covariance of the features, plus u u' for their scaled mean u. Where
/// features are counts or indicators, u u' is far its largest part, and no diagonal resembles it.
/// This makes the PC a shell for the diagonal of the covariance plus u u', for each class. Applying
/// it takes one all-reduce. The Hessian must be the PC's operator.
void useCenteredJacobi(PC pc, LogisticHessian& hessian);

}  // namespace a2gd
