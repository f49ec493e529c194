// How much is left to gain, judged by numbers that have no units.
#pragma once

#include <cstdint>

#include "method/segment.hpp"

namespace a2gd {

/// What some steps have gained, or what a model expects of those to come.
struct Prospect {
  double fall = 0;
  double move = 0;          ///< of x, over its size
  bool isStraight = false;  ///< no curvature was seen, so the fall may go on for ever
};

class Outlook {
 public:
  Outlook() = default;
  /// `noise` is that of f.
  explicit Outlook(double noise) : noise_(noise) {}

  /// Takes every step that moves x.
  void observe(const Segment& segment, double noise);
  /// For a new metric, in which the last steps say nothing of the next.
  void forgetSteps();

  bool isAtStart() const { return steps_ == 0; }
  /// Whether the last step has gained something that matters.
  bool isMoving() const { return quietSteps_ + restingSteps_ == 0; }
  /// Whether enough steps in a row have not, and whether the next one is likely to make them so.
  bool isQuiet() const { return quietSteps_ >= stepsNeeded(); }
  bool isNearlyQuiet() const;
  /// Whether neither x nor f has moved for so long that no tolerance need be met. If no step
  /// succeeds, it is enough that the next would not move them.
  bool isAtRest(bool isStuck) const;
  /// Whether all that a long run of steps has gained is lost in the noise of f.
  bool isDrowned() const { return drownedSteps_ >= 20 + steps_ / 5; }
  /// Whether a step along the residual would be a rounding error of x, or of the way it has come.
  bool isExact() const { return next_.move <= 1e-15 || next_.fall <= 1e-28 * fall_; }
  /// Whether a model's prospect is negligible too.
  bool agreesWith(const Prospect& prospect) const;

  template <class Archive>
  void persist(Archive& archive) {
    archive("fall", fall_)("noise", noise_)("steps", steps_);
    archive("quiet_steps", quietSteps_)("quiet_fall", quiet_.fall)("quiet_move", quiet_.move);
    archive("quiet_is_straight", quiet_.isStraight)("next_is_straight", next_.isStraight);
    archive("next_fall", next_.fall)("next_move", next_.move)("resting_steps", restingSteps_);
    archive("drowned_steps", drownedSteps_)("drowned_fall", drownedFall_);
  }

 private:
  static constexpr Prospect kUnknown{1e300, 1e300, true};

  /// A slow solve gains little with each step, so it must be quiet for longer.
  std::int64_t stepsNeeded() const { return 2 + steps_ / 30; }
  bool isResting(const Prospect& step) const;
  bool isNegligible(const Prospect& prospect) const;

  double fall_ = 0;  ///< since the start
  double noise_ = 0;
  std::int64_t steps_ = 0;
  Prospect quiet_;  ///< the sum of the last steps, for as long as it has been negligible
  std::int64_t quietSteps_ = 0;
  Prospect next_ = kUnknown;  ///< of a step along the residual, with the last step's curvature
  std::int64_t restingSteps_ = 0;
  double drownedFall_ = 0;
  std::int64_t drownedSteps_ = 0;
};

}  // namespace a2gd
