// The discrete solution by direct methods, to check an iterative one.
#pragma once

#include "problems/poisson/poisson_problem.hpp"

namespace a2gd {

/// One Cholesky solve. With an obstacle, one for each step of a primal-dual active set method,
/// which starts from `guess`; the result is null if that method cycles. Collective.
Owned<Vec> referenceSolution(const PoissonProblem& problem, Vec guess);

}  // namespace a2gd
