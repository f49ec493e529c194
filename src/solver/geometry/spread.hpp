// How widely a set of positive numbers is spread.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "support/collective.hpp"

namespace a2gd {

/// The geometric mean and the extremes of the positive values on all ranks. It adds exponents, so
/// that neither the ranks nor a scaling by a power of two change its rounding.
class Spread {
 public:
  void add(double value) {
    if (!std::isnormal(value)) return;
    sums_[0] += std::ilogb(value);
    sums_[1] += 1;
    sums_[2] += std::ilogb(value) * std::ilogb(value);
    extremes_ = {std::max(extremes_[0], 1 / value), std::max(extremes_[1], value)};
  }

  void reduce(MPI_Comm comm) {
    allReduceInPlace(comm, sums_.data(), 3);
    allReduceInPlace(comm, extremes_.data(), 2, MPI_MAX);
  }

  bool isEmpty() const { return sums_[1] == 0; }
  double typical(double ifEmpty = 1) const {
    return isEmpty() ? ifEmpty : std::ldexp(1.0, static_cast<int>(std::ceil(sums_[0] / sums_[1])));
  }
  double count() const { return sums_[1]; }
  /// Of the exponents.
  double variance() const {
    return isEmpty() ? 0 : (count() * sums_[2] - sums_[0] * sums_[0]) / (count() * count());
  }
  double least() const { return 1 / extremes_[0]; }
  double greatest() const { return extremes_[1]; }

 private:
  std::array<double, 3> sums_{};
  std::array<double, 2> extremes_{};
};

}  // namespace a2gd
