// Notices a solve that has stalled or may be lost in noise, and an objective that falls for ever.
#pragma once

#include <cstdint>

#include "method/segment.hpp"

namespace a2gd {

class ProgressWatch {
 public:
  ProgressWatch() = default;
  /// Residuals are in the dual norm. `length` is that of x, or of the first step if that is more.
  ProgressWatch(double objective, double residual, double length);

  void countEvaluation() { ++evaluations_; }

  /// Takes every trial.
  void observeTrial(const Segment& segment);

  /// Takes every accepted step.
  void observe(const Segment& segment, double residual);

  /// For a new metric, in which the residual and x have these sizes.
  void rebase(double residual, double length);
  /// Gives the solve its patience back.
  void forgive();

  /// Whether the residual has taken long to fall a hundredfold.
  bool isSlow() const { return evaluations_ - lastLeap_ > 25; }
  /// Whether several trials in a row have left x where it is.
  bool isStuck() const { return trialsSinceMove_ >= 6; }
  bool hasStalled() const;
  bool isAtRoundingLevel() const { return atRoundingLevel_; }
  /// Whether the residual is a small part of what it has been.
  bool hasShrunkResidual() const { return typicalResidual_ < greatestResidual_ / 30; }
  /// Whether f has fallen far more than the start made plausible, and still slopes as steeply.
  bool isRunningAway() const;
  /// Whether it has done so for longer than any choice of units explains.
  bool hasRunAway() const;
  std::int64_t evaluations() const { return evaluations_; }
  /// Counts the evaluations until f last fell by more than its noise.
  std::int64_t lastFall() const { return lastFall_; }

  void countProxFault() { ++proxFaults_; }
  /// Since the residual last fell.
  int proxFaults() const { return proxFaults_; }

  /// Whether progress has paused in a suspicious way, so that a test for noise is due.
  bool suspectsNoise() const;
  /// Takes the noise of the gradient that the test has found.
  void observeProbe(double noise);
  bool isLostInNoise() const { return isLostInNoise_; }

  /// While this holds, a small ratio of the gradient to the objective shows no convergence.
  bool isPlunging() const { return plunging_; }

  template <class Archive>
  void persist(Archive& archive) {
    archive("first_objective", firstObjective_)("plausible_fall", plausibleFall_);
    archive("objective", objective_)("least_objective", leastObjective_);
    archive("least_residual", leastResidual_)("evaluations", evaluations_);
    archive("last_progress", lastProgress_)("last_residual_progress", lastResidualProgress_);
    archive("last_probe", lastProbe_)("last_fall", lastFall_)("linear_fall", linearFall_);
    archive("greatest_residual", greatestResidual_)("leap_residual", leapResidual_);
    archive("last_leap", lastLeap_);
    archive("probes", probes_)("trials_since_move", trialsSinceMove_);
    archive("prox_faults", proxFaults_)("saw_defiance", sawDefiance_);
    archive("is_first_step", isFirstStep_);
    archive("at_rounding_level", atRoundingLevel_)("plunging", plunging_);
    archive("typical_residual", typicalResidual_)("residual", residual_)("noise", noise_);
  }

 private:
  bool isNearNoise() const;

  double firstObjective_ = 0;
  double plausibleFall_ = 0;
  double linearFall_ = 0;  ///< the residual times the size of x
  double objective_ = 0;
  double leastObjective_ = 0;
  double leastResidual_ = 0;
  double greatestResidual_ = 0;
  double leapResidual_ = 0;
  std::int64_t evaluations_ = 0;
  std::int64_t lastProgress_ = 0;
  std::int64_t lastResidualProgress_ = 0;
  std::int64_t lastFall_ = 0;
  std::int64_t lastLeap_ = 0;
  std::int64_t lastProbe_ = 0;
  double residual_ = 0;
  double typicalResidual_ = 0;  ///< a geometric mean over the last ten steps or so
  double noise_ = 0;            ///< of the gradient
  bool isLostInNoise_ = false;
  int probes_ = 0;
  int trialsSinceMove_ = 0;
  int proxFaults_ = 0;
  bool sawDefiance_ = false;
  bool isFirstStep_ = true;
  bool atRoundingLevel_ = false;
  bool plunging_ = false;
};

}  // namespace a2gd
