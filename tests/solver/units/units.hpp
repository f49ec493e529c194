// A problem in other units, and what a solve evaluates.
#pragma once

#include <algorithm>

#include "solver/fixture.hpp"

namespace a2gd::test {

inline Entries times(const Entries& a, const Entries& b) {
  return tabulate(a.size(), [&](std::size_t i) { return a[i] * b[i]; });
}

inline Entries over(const Entries& a, const Entries& b) {
  return tabulate(a.size(), [&](std::size_t i) { return a[i] / b[i]; });
}

/// factor * f(x / units) + offset
inline Function inUnits(const Function& f, const Entries& units, double factor = 1,
                        double offset = 0) {
  return [=](const Entries& x, Entries& gradient) {
    const double value = scaledBy(factor, f)(over(x, units), gradient);
    gradient = over(gradient, units);
    return value + offset;
  };
}

inline Entries randomUnits(std::size_t size, double decades, std::uint64_t seed) {
  return tabulate(size, [=](std::size_t i) {
    return std::pow(10, decades * (2 * RandomStream(seed, i).uniform() - 1));
  });
}

inline Owned<Mat> diagonalMatrix(const Entries& diagonal) {
  Owned<Mat> matrix = Chain{diagonal.size()}.matrix();
  A2GD_CALL(MatZeroEntries(matrix));
  A2GD_CALL(MatDiagonalSet(matrix, vecOf(diagonal), INSERT_VALUES));
  return matrix;
}

/// Solves, and returns the points that were evaluated.
inline std::vector<Entries> pointsOf(Job& job) {
  std::vector<Entries> points;
  const Function inner = job.function;
  job.function = [&](const Entries& x, Entries& gradient) {
    points.push_back(x);
    return inner(x, gradient);
  };
  job.solve();
  job.function = inner;
  return points;
}

inline bool hasSucceeded(const Job& job) {
  TaoConvergedReason reason = TAO_CONTINUE_ITERATING;
  A2GD_CALL(TaoGetConvergedReason(job.tao, &reason));
  return reason > 0;
}

}  // namespace a2gd::test
