// Steps without momentum, for A2GD's warm-up and for the plain gradient methods.
#pragma once

#include "method/gradient_steps.hpp"
#include "search/search.hpp"

namespace a2gd {

/// Estimates L from a short secant at x. It usually takes one evaluation, and does not move x.
double probeLipschitz(Search& search);

/// Tries steps until the rule lets one stand, and accepts it. With `monotone` it must not raise
/// the objective.
void takeGradientStep(Search& search, StepLengthRule& rule, bool monotone);

}  // namespace a2gd
