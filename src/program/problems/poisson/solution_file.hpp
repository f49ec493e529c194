// A solution as a file for ParaView.
#pragma once

#include <string>

#include "problems/poisson/poisson_problem.hpp"

namespace a2gd {

/// Writes the fields `u` and, where the problem has them, `exact` and `obstacle`. Collective.
void writeSolution(const std::string& path, const PoissonProblem& problem, Vec x);

}  // namespace a2gd
