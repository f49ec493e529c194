// The application's h and its gradient.
#pragma once

#include <petsctao.h>

namespace a2gd {

/// A callback that returns only its rank's share of h.
using LocalObjectiveFn = PetscErrorCode(Tao, Vec, PetscReal*, Vec, void*);

/// Gives the Tao an ordinary callback around it, which sums the shares unless evaluate() has just
/// asked for one. So every other caller, under any type, sees all of h.
void setLocalObjective(Tao tao, Vec gradient, LocalObjectiveFn* share, void* context);

/// Sets the gradient, and the value, which is infinite outside the domain. Returns true if the
/// value is still this rank's share; only `takesShare` allows that.
bool evaluate(Tao tao, Vec x, double& value, Vec gradient, bool takesShare);

}  // namespace a2gd
