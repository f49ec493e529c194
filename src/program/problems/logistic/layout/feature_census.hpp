// Finds which features a list uses, and turns them into positions in a local array.
#pragma once

#include <vector>

#include "io/labeled_rows.hpp"

namespace a2gd {

class FeatureCensus {
 public:
  /// The list means nothing until renumber() is called.
  explicit FeatureCensus(std::vector<FeatureIndex>& list);

  /// The features of the list, in an order that suits the cache: frequent ones lie together, and
  /// rare ones in the order in which a pass through the list first meets them.
  const std::vector<FeatureIndex>& distinct() const { return distinct_; }

  /// Replaces each feature of the list by its position in `order`, which must have all of them.
  void renumber(const std::vector<FeatureIndex>& order);

 private:
  void compact();
  std::size_t slotOf(FeatureIndex feature) const;

  std::vector<FeatureIndex>& list_;
  /// Each feature has a slot in the tables: its index or, if that would make them dwarf the list,
  /// its position here.
  std::vector<FeatureIndex> sorted_;
  std::size_t slots_ = 0;
  std::vector<FeatureIndex> distinct_;
};

}  // namespace a2gd
