// The L-BFGS direction in compact form: from inner products alone, with no vector at hand.
#pragma once

#include <array>

#include "method/settings.hpp"

namespace a2gd {

/// Where the products of pair i (s, y), with z = H0 y, lie in a flat array of them, oldest pair
/// first. H0 is the inverse of the metric, or a diagonal that is learnt on the way.
struct PairProducts {
  static constexpr int kStepChange = 0;      ///< <s, newest y>
  static constexpr int kStepGradient = 1;    ///< <s, gradient>
  static constexpr int kChangeGradient = 2;  ///< <z, gradient>
  static constexpr int kChangeChange = 3;    ///< <z, y_j> for j = 0, ..., i

  static constexpr int start(int i) { return i * kChangeChange + i * (i + 1) / 2; }
};

/// The vector sum_i (step[i] s_i + change[i] z_i) + descent H0 gradient, oldest pair first.
struct Combination {
  std::array<double, Settings::kMostPairs> step{};
  std::array<double, Settings::kMostPairs> change{};
  double descent = 0;
};

class SecantTable {
 public:
  int size() const { return size_; }

  /// Keeps the newest `count` pairs. update() must follow unless that is none.
  void keepNewest(int count);

  /// For a new point. `products` covers each pair and then the newest, which is stored if `append`
  /// is set.
  void update(const double* products, bool append);

  /// <s, y> / <y, z> of the newest pair, the usual scale of the first matrix.
  double newestScale() const;

  /// -H (gradient + shift * newest y), for the matrix H that the pairs make of scale * H0.
  Combination direction(double scale, double shift) const;

 private:
  using Row = std::array<double, Settings::kMostPairs>;

  int size_ = 0;
  std::array<Row, Settings::kMostPairs> stepChange_{};    ///< <s_i, y_j> for i <= j
  std::array<Row, Settings::kMostPairs> changeChange_{};  ///< <z_i, y_j>
  Row stepGradient_{};
  Row changeGradient_{};
};

}  // namespace a2gd
