// Evaluations close to x that show how noisy the objective and its gradient are.
#pragma once

#include "search/search.hpp"

namespace a2gd {

/// Returns whether the noise of the gradient is as large as what is left of it.
bool probeNoise(Search& search);

}  // namespace a2gd
