// What a search for a shorter step shows: a wrong gradient, noise, or no finite value at all.
#pragma once

#include "method/segment.hpp"

namespace a2gd {

class GradientCheck {
 public:
  /// Takes the trials in order; each that follows an unusable one must be shorter. Returns the
  /// noise that the trial has shown in the objective, or 0.
  double observe(const Segment& segment);

  bool findsNothingFinite() const { return isExhausted() && !wasFinite_; }
  bool findsGradientWrong() const;

  template <class Archive>
  void persist(Archive& archive) {
    archive("unusable_in_a_row", unusableInARow_)("empty_searches", emptySearches_);
    archive("proportional_rises", proportionalRises_)("shrinking_rises", shrinkingRises_);
    archive("last_rise", lastRise_)("last_slope", lastSlope_);
  }

 private:
  bool isExhausted() const { return unusableInARow_ >= 40; }
  double observeContradiction(const Segment& segment);

  int unusableInARow_ = 0;
  int proportionalRises_ = 0;
  int shrinkingRises_ = 0;
  int emptySearches_ = 0;
  double lastRise_ = 0;
  double lastSlope_ = 0;
  bool wasFinite_ = true;
};

}  // namespace a2gd
