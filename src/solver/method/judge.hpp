// Decides whether a solve is over, and why. docs/solver.md has its rules in one table.
#pragma once

#include <optional>

#include "method/gradient_check.hpp"
#include "method/halt.hpp"
#include "method/progress_watch.hpp"

namespace a2gd {

/// With neither member set, the solve goes on.
struct Verdict {
  bool looksCloser = false;  ///< the judge wants a probe for noise, and then to be asked again
  std::optional<Ending> ending;
};

/// It sees only sums over all ranks, so every rank's judge decides alike.
class Judge {
 public:
  Judge() = default;
  /// `size` is |x| at the start.
  Judge(double objective, double residual, double size) : watch_(objective, residual, size) {}

  // ---- Evidence

  void countEvaluation() { watch_.countEvaluation(); }
  void observeTrial(const Segment& segment) { watch_.observeTrial(segment); }
  /// Also takes the trials of a search. See GradientCheck::observe().
  double observeSearch(const Segment& segment) { return check_.observe(segment); }
  /// Takes every step that moves x.
  void observeStep(const Segment& segment, double residual) { watch_.observe(segment, residual); }
  void observeProxFault() { watch_.countProxFault(); }
  /// The answer to Verdict::looksCloser.
  void observeProbe(bool findsNoise);

  // ---- Decisions

  /// Asked before each trial.
  Verdict verdict(bool mayEvaluate) const;
  /// Whether a tolerance that TAO finds met may end the solve.
  bool upholdsTolerance(bool isCertified, bool dividesByObjective) const;

  const ProgressWatch& progress() const { return watch_; }

  template <class Archive>
  void persist(Archive& archive) {
    archive.part("watch", watch_).part("screen", check_);
  }

 private:
  std::optional<Ending> impasse() const;

  ProgressWatch watch_;
  GradientCheck check_;
  bool hasProbedImpasse_ = false;
  bool isNoisy_ = false;
};

}  // namespace a2gd
