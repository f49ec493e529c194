// When to look for a metric, and whether one pays. Time is counted in evaluations, probes included.
#pragma once

#include <cstdint>

namespace a2gd {

class MetricSchedule {
 public:
  MetricSchedule(double residual, double unknowns);

  /// Takes the evaluations since the last call, how far f has fallen in them, and the residual.
  void observe(std::int64_t evaluations, double fall, double residual);
  std::int64_t now() const { return now_.time; }

  // ---- Without a metric

  /// Whether the solve is slow, and no wait is left.
  bool isLookDue() const;
  /// From when a matrix may take that many evaluations, so that they at most double the count.
  std::int64_t timeToAfford(int probes) const;
  void postponeLookTo(std::int64_t time) { nextLook_ = time; }
  void stopLooking();
  /// The evaluations for which a problem does better without a metric, if its gradient takes no
  /// more than a few passes over x.
  static std::int64_t patienceIfCheap(double unknowns);

  // ---- With one

  /// Call before the evaluations that its first matrix takes, which are `probes`.
  void beginTrial(int probes);
  /// Is true once for each review.
  bool reachesReview();
  /// Whether the residual or f has fallen faster since the trial began than it did just before.
  bool hasPaid() const;
  /// The next look comes once the solve has taken three times as long.
  void endTrial();

  template <class Archive>
  void persist(Archive& archive) {
    archive.part("now", now_).part("older", older_).part("newer", newer_).part("leap", leap_);
    archive.part("start", start_)("next_look", nextLook_)("next_review", nextReview_);
    archive("plain_rate", plain_.ofResidual)("plain_fall", plain_.ofObjective);
    archive("residual", residual_)("telling_steps", tellingSteps_);
  }

 private:
  struct Mark {
    std::int64_t time = 0;
    double fall = 0;      ///< since the start of the solve
    double residual = 0;  ///< the least in this phase

    template <class Archive>
    void persist(Archive& archive) {
      archive("time", time)("fall", fall)("residual", residual);
    }
  };
  /// For one evaluation. That of the residual is of its logarithm.
  struct Rates {
    double ofResidual = 0, ofObjective = 0;
  };

  bool hasStartedSlowly() const;
  Rates ratesSince(const Mark& mark) const;
  void beginPhase();

  bool isLarge_;
  Mark now_;
  Mark start_;          ///< of this phase, with a metric or without
  Mark older_, newer_;  ///< the first lies a quarter to a half of the phase back
  Mark leap_;           ///< where the residual had last fallen tenfold
  double residual_;
  std::int64_t tellingSteps_ = 0;
  Rates plain_;
  std::int64_t nextLook_ = 0;
  std::int64_t nextReview_ = 0;
};

}  // namespace a2gd
