// Notices a solve that has stalled or may be lost in noise, and an objective that falls for ever.
#pragma once

#include <cstdint>

#include "method/segment.hpp"

namespace a2gd {

class ProgressWatch {
 public:
  ProgressWatch() = default;
  /// `size` is |x| at the start.
  ProgressWatch(double objective, double residual, double size);

  void countEvaluation() { ++evaluations_; }

  /// Takes every trial.
  void observeTrial(const Segment& segment);

  /// Takes every accepted step.
  void observe(const Segment& segment, double residual);

  bool hasStalled() const;
  bool fallsWithoutBound() const;

  void countProxFault() { ++proxFaults_; }
  /// Since the residual last fell.
  int proxFaults() const { return proxFaults_; }

  /// Whether progress has paused in a suspicious way, so that a test for noise is due.
  bool suspectsNoise() const;
  void countProbe();
  /// A geometric mean over the last ten steps or so, in the dual norm.
  double typicalResidual() const { return typicalResidual_; }

  /// While this holds, a small ratio of the gradient to the objective shows no convergence.
  bool isPlunging() const { return plunging_; }
  double firstObjective() const { return firstObjective_; }

  template <class Archive>
  void persist(Archive& archive) {
    archive("first_objective", firstObjective_)("plausible_fall", plausibleFall_);
    archive("objective", objective_)("least_objective", leastObjective_);
    archive("least_residual", leastResidual_)("evaluations", evaluations_);
    archive("last_progress", lastProgress_)("last_residual_progress", lastResidualProgress_);
    archive("last_probe", lastProbe_);
    archive("probes", probes_)("trials_since_move", trialsSinceMove_);
    archive("prox_faults", proxFaults_)("saw_defiance", sawDefiance_);
    archive("is_first_step", isFirstStep_);
    archive("at_rounding_level", atRoundingLevel_)("plunging", plunging_);
    archive("typical_residual", typicalResidual_);
  }

 private:
  double firstObjective_ = 0;
  double plausibleFall_ = 0;
  double objective_ = 0;
  double leastObjective_ = 0;
  double leastResidual_ = 0;
  std::int64_t evaluations_ = 0;
  std::int64_t lastProgress_ = 0;
  std::int64_t lastResidualProgress_ = 0;
  std::int64_t lastProbe_ = 0;
  double typicalResidual_ = 0;
  int probes_ = 0;
  int trialsSinceMove_ = 0;
  int proxFaults_ = 0;
  bool sawDefiance_ = false;
  bool isFirstStep_ = true;
  bool atRoundingLevel_ = false;
  bool plunging_ = false;
};

}  // namespace a2gd
