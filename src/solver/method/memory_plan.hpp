// How much memory a solve takes and how it keeps it. Only the number of unknowns decides.
#pragma once

#include <optional>

namespace a2gd {

struct MemoryPlan {
  /// Up to this size the pairs stay in cache, and cost little beside any callback.
  static constexpr double kMostSmallUnknowns = 2000;

  MemoryPlan() = default;
  MemoryPlan(std::optional<int> requested, double unknowns)
      : isLarge(unknowns > kMostSmallUnknowns),
        pairs(requested.value_or(unknowns > 10 * kMostSmallUnknowns ? 5
                                 : isLarge                          ? 9
                                                                    : 16)) {}

  /// A large problem keeps its pairs in single precision, and holds its diagonal for `pairs` steps.
  bool isLarge = false;
  int pairs = 0;
};

}  // namespace a2gd
