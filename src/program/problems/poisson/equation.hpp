// The data of each kind of Poisson problem, and its solution where a formula gives it.
#pragma once

#include <functional>

#include "problems/poisson/assembly.hpp"

namespace a2gd {

enum class PoissonKind {
  kSource,        ///< f = 1, and u = 0 on the boundary
  kManufactured,  ///< f and the boundary values of a known smooth u
  kPaper,         ///< f = 0 and u = 0, from a random start
  kObstacle,      ///< a membrane over a paraboloid
};

struct ValueAndGradient {
  double value;
  Point2 gradient;
};

using ExactSolution = std::function<ValueAndGradient(const Point2&)>;

struct Equation {
  PlaneFunction source;
  PlaneFunction boundaryValue;
  PlaneFunction obstacle;  ///< a lower bound on u, or empty
  ExactSolution solution;  ///< or empty
};

/// The known solutions are centred on the domain and scaled to its radius. They vanish on the
/// boundary of a disk, and supply the boundary values of any other domain.
Equation equationOf(PoissonKind kind, const Domain& domain);

}  // namespace a2gd
