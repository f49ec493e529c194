#include "problems/logistic/layout/feature_census.hpp"

#include <array>

#include "support/exchange.hpp"

namespace a2gd {
namespace {

constexpr int kFrequencyBands = 8;

/// 0 for the most frequent, and the last for a count of 1.
int frequencyBand(std::uint8_t count) {
  int band = kFrequencyBands - 1;
  while (count >>= 1U) --band;
  return band;
}

}  // namespace

FeatureCensus::FeatureCensus(std::vector<FeatureIndex>& list) : list_(list) {
  FeatureIndex largest = -1;
  for (const FeatureIndex feature : list) largest = std::max(largest, feature);
  slots_ = static_cast<std::size_t>(std::int64_t{largest} + 1);
  if (slots_ > 8 * list.size()) compact();

  std::vector<std::uint8_t> counts(slots_);  // which stop at 255
  std::vector<FeatureIndex> met(std::min(slots_, list.size()) + 1);
  std::size_t found = 0;
  for (const FeatureIndex slot : list) {  // without branches, which rare features would defeat
    const std::uint8_t count = counts[slot];
    met[found] = slot;
    found += count == 0;
    counts[slot] = count + (count < 255);
  }
  met.resize(found);

  std::array<std::size_t, kFrequencyBands + 1> next{};
  std::array<int, 256> bands{};
  for (int count = 1; count < 256; ++count) bands[count] = frequencyBand(count);
  for (const FeatureIndex slot : met) ++next[bands[counts[slot]] + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  distinct_.resize(found);
  for (const FeatureIndex slot : met) {
    distinct_[next[bands[counts[slot]]]++] = sorted_.empty() ? slot : sorted_[slot];
  }
}

void FeatureCensus::compact() {
  sortAndDeduplicate(sorted_ = list_);
  sorted_.shrink_to_fit();
  slots_ = sorted_.size();
  for (FeatureIndex& feature : list_) feature = static_cast<FeatureIndex>(slotOf(feature));
}

/// At least slots_ for a feature that has none.
std::size_t FeatureCensus::slotOf(FeatureIndex feature) const {
  if (sorted_.empty()) return feature;
  const auto found = std::lower_bound(sorted_.begin(), sorted_.end(), feature);
  return found != sorted_.end() && *found == feature ? found - sorted_.begin() : slots_;
}

void FeatureCensus::renumber(const std::vector<FeatureIndex>& order) {
  std::vector<FeatureIndex> positions(slots_);
  bool moves = false;
  for (std::size_t i = 0; i < order.size(); ++i) {
    const std::size_t slot = slotOf(order[i]);
    if (slot < slots_) positions[slot] = static_cast<FeatureIndex>(i);
    moves |= slot != i;
  }
  if (!moves) return;
  for (FeatureIndex& slot : list_) slot = positions[slot];
}

}  // namespace a2gd
