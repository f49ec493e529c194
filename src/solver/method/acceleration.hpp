// The scalar part of Algorithm 1: L, mu, the accumulated perturbation p, and the floor epsilon.
#pragma once

#include <algorithm>
#include <cstdint>

#include "method/segment.hpp"
#include "method/settings.hpp"
#include "method/step_rule.hpp"

namespace a2gd {

/// The floor under mu. It is halved once the gradient has decayed enough, or after m steps.
class EpsilonSchedule {
 public:
  EpsilonSchedule() = default;
  EpsilonSchedule(const Settings& settings, double convexity, double radius, double gradient2);

  /// An L below mu_0 shows that mu_0 was too large, and takes its place.
  double floor(double lipschitz) const { return fraction_ * std::min(convexity_, lipschitz); }
  void advance(double gradient2);

  template <class Archive>
  void persist(Archive& archive) {
    archive("fraction", fraction_)("convexity", convexity_);
    archive("decay_scale", decayScale_)("stage_length", stageLength_);
    archive("steps_in_stage", stepsInStage_);
  }

 private:
  double fraction_ = 0;  ///< epsilon / mu_0
  double convexity_ = 0;
  double decayScale_ = 0;
  double stageLength_ = 0;
  std::int64_t stepsInStage_ = 0;
};

class Acceleration {
 public:
  enum class Verdict {
    accept,
    acceptUnguarded,  ///< p > 0, but neither L nor mu can mend it
    retry             ///< L or mu has changed
  };

  Acceleration() = default;
  /// `convexity` is the least curvature seen so far, and `gradient2` is |grad f|^2 at x = y.
  Acceleration(const Settings& settings, double lipschitz, double convexity, double gradient2);

  StepRule rule() const;

  /// Judges a usable trial step that was made with rule().
  Verdict review(const Segment& segment);

  /// Sets L, mu and epsilon for the next step. `gradient2` is |grad f|^2 at the new x.
  void adapt(const Segment& segment, double gradient2);

  /// Keeping x leaves the Lyapunov function lower than the step's bound, by the rise it avoids.
  void creditRejection(const Segment& segment) { perturbation_ -= segment.objectiveChange(); }

  /// Shortens the gradient part of the step to a fraction.
  void shortenStep(double fraction) { lipschitz_ /= fraction; }

  /// After y has been set to x. `futile` says that x has not moved since the last restart.
  void restart(bool futile);

  /// The guarantee holds for any first guess of L.
  void setLipschitz(double lipschitz) { lipschitz_ = lipschitz; }

  double lipschitz() const { return lipschitz_; }
  double convexity() const { return convexity_; }
  double perturbation() const { return perturbation_; }
  double radius() const { return radius_; }

  template <class Archive>
  void persist(Archive& archive) {
    archive("lipschitz", lipschitz_)("convexity", convexity_);
    archive("perturbation", perturbation_)("radius", radius_);
    archive("convexity_bound", convexityBound_)("least_curvature", leastCurvature_);
    archive("restart_lipschitz", restartLipschitz_)("tracks_radius", tracksRadius_);
    archive.part("epsilon", epsilon_);
  }

 private:
  double alpha() const;
  double uncoveredRadius2(const Segment& segment) const;
  double affordableConvexity(const Segment& segment) const;
  double convexityFloor() const;

  double lipschitz_ = 0;
  double convexity_ = 0;
  double perturbation_ = 0;
  double radius_ = 0;
  double convexityBound_ = 0;
  double leastCurvature_ = 0;
  double restartLipschitz_ = 0;
  bool tracksRadius_ = false;
  EpsilonSchedule epsilon_;
};

}  // namespace a2gd
