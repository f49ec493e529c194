// How much memory a solve takes and how it keeps it. Only the number of unknowns decides.
#pragma once

#include <algorithm>
#include <optional>

#include "method/settings.hpp"

namespace a2gd {

struct MemoryPlan {
  MemoryPlan(std::optional<int> requested, double unknowns)
      : isLarge(unknowns > 2000),
        pairs(requested.value_or(automaticPairs(unknowns))),
        holdOfDiagonal(isLarge ? std::max(pairs, 4) : 1) {}

  /// More pairs save evaluations, but once they leave the caches they set the time of a step.
  static int automaticPairs(double unknowns) {
    return unknowns <= 200 ? 24 : unknowns <= 2000 ? 16 : unknowns <= 20000 ? 9 : 5;
  }

  /// Where the Hessian is dense, a gradient probably costs far more than the pairs do.
  static int pairsForDearGradient(double unknowns) {
    constexpr double kMostBytes = 0x1p30, kBytesPerPair = 8;
    const double affordable =
        std::min<double>(kMostBytes / kBytesPerPair / unknowns - 1, Settings::kMostPairs);
    return std::max(automaticPairs(unknowns), static_cast<int>(affordable));
  }

  /// A large problem keeps its pairs in single precision, and holds its diagonal for several steps.
  bool isLarge;
  int pairs;
  /// See LearntDiagonal. It stays when the pairs are raised for a dear gradient.
  int holdOfDiagonal;
};

}  // namespace a2gd
