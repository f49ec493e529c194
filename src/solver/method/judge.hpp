// Decides whether a solve is over, and why. docs/solver.md has its rules in one table.
#pragma once

#include <optional>

#include "method/gradient_check.hpp"
#include "method/halt.hpp"
#include "method/outlook.hpp"
#include "method/progress_watch.hpp"

namespace a2gd {

/// Evidence that costs evaluations. The judge must get its result, and then be asked again.
enum class Look {
  none,
  atNoise,
  atStart,  ///< at the units, if the start suggests that they are mixed
  atUnits
};

/// With neither member set, the solve goes on.
struct Verdict {
  Look look = Look::none;
  std::optional<Ending> ending;
};

/// It sees only sums over all ranks, so every rank's judge decides alike.
class Judge {
 public:
  struct Policy {
    bool needsEvidence = false;  ///< whether a default tolerance is too little to end a solve
    bool measuresUnits = false;  ///< whether the geometry would adopt them
  };

  Judge() = default;
  /// See ProgressWatch for the lengths. `noise` is that of the objective.
  Judge(const Policy& policy, double objective, double residual, double length, double noise);

  /// For a solve that goes on under other settings.
  void setPolicy(const Policy& policy) { policy_ = policy; }

  // ---- Evidence

  void countEvaluation() { watch_.countEvaluation(); }
  void observeTrial(const Segment& segment) { watch_.observeTrial(segment); }
  /// Also takes the trials of a search. See GradientCheck::observe().
  double observeSearch(const Segment& segment) { return check_.observe(segment); }
  /// Takes every step that moves x. See Outlook::observe().
  void observeStep(const Segment& segment, double residual, double noise);
  void observeProxFault() { watch_.countProxFault(); }
  void observeWall();
  void observeNewMetric(double residual, double length) { watch_.rebase(residual, length); }
  /// Whether the application has set a tolerance or a test, which noise cannot stand in for.
  void observeGoal(bool isSet) { hasGoal_ = isSet; }

  /// The result of Look::atNoise. The noise is in the dual norm, and `learnsMore` says that f is
  /// noisier than was known.
  void observeNoise(double ofGradient, bool learnsMore);
  /// The result of a look at the units: what a diagonal model expects, if there is one.
  void observeUnits(const std::optional<Prospect>& prospect, bool areAdopted);

  // ---- Decisions

  /// Asked before each trial.
  Verdict verdict(bool mayEvaluate) const;

  /// For a step that no shortening brings within reach.
  Ending causeOfStall() const {
    return watch_.proxFaults() > 0 ? Ending::inexactProx : Ending::stall;
  }

  enum class Standing { upheld, doubted, needsLook };
  /// Of a tolerance that is met, but that the application has not set.
  Standing defaultTolerance(bool dividesByObjective) const;

  /// Whether the last steps have gained nothing that matters.
  bool seesEnd() const { return !outlook_.isMoving() || watch_.isAtRoundingLevel(); }

  const ProgressWatch& progress() const { return watch_; }

  template <class Archive>
  void persist(Archive& archive) {
    hasSeenStart_ |= archive.isReading();  // for a file that does not say
    archive.part("watch", watch_).part("screen", check_).part("outlook", outlook_);
    archive("judge/next_survey", nextSurvey_)("judge/last_survey", lastSurvey_);
    archive("judge/has_seen_start", hasSeenStart_)("judge/model_agrees", modelAgrees_);
    archive("judge/surveyed_here", surveyedHere_)("judge/last_adoption", lastAdoption_)(
        "judge/has_model", hasModel_);
    archive("judge/next_retrial", nextRetrial_)("judge/has_seen_wall", hasSeenWall_);
  }

 private:
  std::optional<Ending> impasse() const;
  Verdict onImpasse(Ending seeming) const;
  bool mayRetry() const { return !surveyedHere_ && watch_.evaluations() >= nextRetrial_; }
  bool endsAtNoise() const { return policy_.needsEvidence && !hasGoal_; }

  Policy policy_;
  ProgressWatch watch_;
  GradientCheck check_;
  Outlook outlook_;
  bool hasGoal_ = true;
  bool hasProbedImpasse_ = false;
  bool hasSeenWall_ = false;
  bool hasSeenStart_ = false;
  bool surveyedHere_ = false;  ///< at the current x
  bool hasModel_ = false;      ///< without one, nothing disagrees
  bool modelAgrees_ = false;   ///< that little is left, as of the last survey
  // Counts of evaluations:
  std::int64_t lastSurvey_ = 0;
  std::int64_t nextSurvey_ = 0;
  std::int64_t lastAdoption_ = -1;
  std::int64_t nextRetrial_ = 0;  ///< of a success that the model has refuted
};

}  // namespace a2gd
