// Step lengths for gradient steps on a function with the Hessian D M^-1 D'.
#pragma once

#include "terms/groups.hpp"

namespace a2gd {

/// Sets a length for each row of D, equal within a group, such that the Hessian scaled by them has
/// a norm of about 1. That is an estimate, and may be too low. `inverseMetric` may be null, and
/// `model` is a vector in D's domain. Collective.
void findDualSteps(Mat map, Vec inverseMetric, Groups& groups, Vec model, Vec steps);

}  // namespace a2gd
