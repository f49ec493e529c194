// Tells noise in the objective from a wrong gradient, and ends a search that cannot succeed.
#pragma once

#include <algorithm>

#include "method/segment.hpp"

namespace a2gd {

class TrialScreen {
 public:
  /// The least difference between these values that means anything.
  double noise(const Value& from, const Value& to) const;

  /// For an error that was seen in the objective.
  void learnNoise(double error) { learntNoise_ = std::max(learntNoise_, 10 * error); }

  /// Takes the trials in order; each that follows an unusable one must be shorter. Throws Halt.
  void observe(const Segment& segment);

  template <class Archive>
  void persist(Archive& archive) {
    archive("learnt_noise", learntNoise_)("unusable_in_a_row", unusableInARow_);
    archive("proportional_rises", proportionalRises_)("shrinking_rises", shrinkingRises_);
    archive("empty_searches", emptySearches_)("last_rise", lastRise_);
    archive("last_slope", lastSlope_);
  }

 private:
  void observeContradiction(const Segment& segment);

  double learntNoise_ = 0;
  int unusableInARow_ = 0;
  int proportionalRises_ = 0;
  int shrinkingRises_ = 0;
  int emptySearches_ = 0;
  double lastRise_ = 0;
  double lastSlope_ = 0;
};

}  // namespace a2gd
