// The problems that solvers race on.
#pragma once

#include <memory>
#include <string>

#include "problems/problem.hpp"

namespace a2gd {

/// The value of an option of the race, or `fallback`.
std::string raceOption(const char* name, const std::string& fallback = "");

/// The problem that -case names. `source`, `random` and `obstacle` are on the disk of -resolution;
/// `random` has b = A x* for a random x*. `logistic` takes -data or a generated -shape, -lambda and
/// -l1, and has no intercept. `surface`, `plate` and `combustion` take -grid.
std::unique_ptr<Problem> makeCase(MPI_Comm comm, int seed);

}  // namespace a2gd
