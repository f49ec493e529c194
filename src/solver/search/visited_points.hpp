// Remembers the last points of a tiny problem, where bounds and kinks can clip every entry of a
// step, and so lead to one point again and again.
#pragma once

#include <algorithm>
#include <array>

#include "archive/archive.hpp"
#include "support/collective.hpp"
#include "support/hash.hpp"
#include "support/vec_array.hpp"

namespace a2gd {

class VisitedPoints {
 public:
  /// Returns whether an earlier call has had this point, unless it is x. Collective.
  bool revisits(Vec point, Vec x) {
    if (globalSize(point) > kMostUnknowns) return false;
    const double mark = markOf(point);
    if (std::find(marks_.begin(), marks_.end(), mark) != marks_.end()) return mark != markOf(x);
    std::rotate(marks_.begin(), marks_.begin() + 1, marks_.end());
    marks_.back() = mark;
    return false;
  }

  void persist(Archive& archive) {
    for (std::size_t i = 0; i < marks_.size(); ++i) {
      if (archive.isReading() || marks_[i] != 0) archive(concat(i), marks_[i]);
    }
  }

 private:
  static constexpr PetscInt kMostUnknowns = 8;

  /// A hash, which is never 0.
  static double markOf(Vec point) {
    std::int64_t sum = 0;
    const ReadArray entries(point);
    for (PetscInt i = 0; i < entries.size(); ++i) {
      const std::array<double, 2> key{entries[i] + 0.0, static_cast<double>(firstIndex(point) + i)};
      sum += static_cast<std::int64_t>(
          hashOf({reinterpret_cast<const char*>(key.data()), sizeof(key)}) / kMostUnknowns);
    }
    return static_cast<double>(1 + allReduce(commOf(point), sum));
  }

  std::array<double, 32> marks_{};
};

}  // namespace a2gd
