#include "problems/poisson/equation.hpp"

#include <cmath>

namespace a2gd {
namespace {

/// Where the membrane leaves the obstacle, squared.
constexpr double kContactRadius2 = 0.25;

double squaredRadius(const Point2& p) { return squaredDistance(p, {0, 0}); }

/// u = (1 - x^2 - y^2) exp(x) cos(2y)
ValueAndGradient manufacturedSolution(const Point2& p) {
  const double bubble = 1 - squaredRadius(p);
  const double wave = std::exp(p[0]) * std::cos(2 * p[1]);
  const double waveDy = -2 * std::exp(p[0]) * std::sin(2 * p[1]);
  return {bubble * wave, {(bubble - 2 * p[0]) * wave, bubble * waveDy - 2 * p[1] * wave}};
}

double manufacturedSource(const Point2& p) {
  const double bubble = 1 - squaredRadius(p);
  return std::exp(p[0]) *
         ((4 + 4 * p[0] + 3 * bubble) * std::cos(2 * p[1]) - 8 * p[1] * std::sin(2 * p[1]));
}

/// Its height makes it touch -a^2 log(r^2), which is harmonic and 0 at r = 1, at r = a.
double paraboloid(const Point2& p) {
  return kContactRadius2 * (1 - std::log(kContactRadius2)) - squaredRadius(p);
}

ValueAndGradient membrane(const Point2& p) {
  const double r2 = squaredRadius(p);
  if (r2 <= kContactRadius2) return {paraboloid(p), {-2 * p[0], -2 * p[1]}};
  const double slope = -2 * kContactRadius2 / r2;
  return {-kContactRadius2 * std::log(r2), {slope * p[0], slope * p[1]}};
}

}  // namespace

Equation equationOf(PoissonKind kind, const Domain& domain) {
  const double scale = 1 / domain.radius;
  const auto toUnit = [centre = domain.centre, scale](const Point2& point) -> Point2 {
    return {(point[0] - centre[0]) * scale, (point[1] - centre[1]) * scale};
  };
  const auto zero = [](const Point2&) { return 0.0; };
  Equation equation{zero, zero, nullptr, nullptr};
  const auto setSolution = [&](ValueAndGradient (*onUnitDisk)(const Point2&)) {
    equation.boundaryValue = [=](const Point2& point) { return onUnitDisk(toUnit(point)).value; };
    equation.solution = [=](const Point2& point) -> ValueAndGradient {
      const ValueAndGradient u = onUnitDisk(toUnit(point));
      return {u.value, {u.gradient[0] * scale, u.gradient[1] * scale}};
    };
  };

  switch (kind) {
    case PoissonKind::kSource:
      equation.source = [](const Point2&) { return 1.0; };
      break;
    case PoissonKind::kManufactured:
      equation.source = [=](const Point2& point) {
        return manufacturedSource(toUnit(point)) * scale * scale;
      };
      setSolution(manufacturedSolution);
      break;
    case PoissonKind::kPaper:
      break;
    case PoissonKind::kObstacle:
      equation.obstacle = [=](const Point2& point) { return paraboloid(toUnit(point)); };
      setSolution(membrane);
      break;
  }
  return equation;
}

}  // namespace a2gd
