// The L-BFGS direction in compact form: from inner products alone, with no vector at hand.
#pragma once

#include <algorithm>
#include <array>
#include <string>

#include "method/settings.hpp"

namespace a2gd {

/// Of a pair (s, y) with z = H0 y, where H0 is the first matrix: the inverse of the metric, or a
/// diagonal that is learnt on the way. r is the residual at the new point.
struct ResidualProducts {
  double step = 0;    ///< <s, r>
  double change = 0;  ///< <z, r>
};

/// Of the pair that a step has just formed.
struct CandidateProducts {
  ResidualProducts residual;
  double curvature = 0;  ///< <s, y>
  double change2 = 0;    ///< <z, y>
};

/// All that one step measures of the pairs.
struct PairProducts {
  static constexpr std::size_t kMost = Settings::kMostPairs;
  CandidateProducts candidate;
  double descent2 = 0;  ///< <r, H0 r>, only if a PC is H0
  std::array<ResidualProducts, kMost> kept;
  /// Only if H0 changes: <z_i, y_j> for j <= i, row by row, with the candidate last.
  std::array<double, kMost*(kMost + 1) / 2> gram;
};

/// The vector sum_i (step[i] s_i + change[i] z_i) + descent H0 r, oldest pair first.
struct Combination {
  std::array<double, Settings::kMostPairs> step{};
  std::array<double, Settings::kMostPairs> change{};
  double descent = 0;
};

class SecantTable {
 public:
  int size() const { return size_; }

  /// Keeps the newest `count` pairs.
  void keepNewest(int count);

  /// For a new point, reached from the base point of `shift`. The candidate joins if `append` is
  /// set.
  void update(const PairProducts& products, double shift, bool hasGram, bool append);

  /// <s, y> of the newest pair.
  double newestCurvature() const { return stepChange_[size_ - 1][size_ - 1]; }

  /// <s, y> / <y, z> of the newest pair, the usual scale of the first matrix.
  double newestScale() const;

  /// See PairProducts.
  double descent2() const { return descent2_; }

  /// -H (r + shift * newest y), for the matrix H that the pairs make of scale * H0.
  Combination direction(double scale, double shift) const;
  /// The same with H = scale * H0.
  Combination descent(double scale, double shift) const;

  /// -<r, the pairs' part of the move>
  double expectedFall(const Combination& move) const;

  /// Makes H take the newest y as `ratio` times what it is.
  void scaleNewestCurvature(double ratio) { curvatureRatio_[size_ - 1] = ratio; }

  template <class Archive>
  void persist(Archive& archive) {
    archive("size", size_)("descent2", descent2_);
    size_ = std::clamp(size_, 0, Settings::kMostPairs);
    for (int i = 0; i < size_; ++i) {
      const std::string row = std::to_string(i) + '/';
      archive(row + "curvature_ratio", curvatureRatio_[i])(row + "step_residual", stepResidual_[i]);
      archive(row + "change_residual", changeResidual_[i]);
      for (int j = 0; j < size_; ++j) {
        archive(row + "step_change/" + std::to_string(j), stepChange_[i][j]);
        archive(row + "change_change/" + std::to_string(j), changeChange_[i][j]);
      }
    }
  }

 private:
  using Row = std::array<double, Settings::kMostPairs>;

  int size_ = 0;
  double descent2_ = 0;
  std::array<Row, Settings::kMostPairs> stepChange_{};    ///< <s_i, y_j> for i <= j
  std::array<Row, Settings::kMostPairs> changeChange_{};  ///< <z_i, y_j>
  Row curvatureRatio_{};
  Row stepResidual_{};
  Row changeResidual_{};
};

}  // namespace a2gd
