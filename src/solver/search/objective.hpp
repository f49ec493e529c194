// What h is at a point, whether it has changed, and how noisy it is.
#pragma once

#include <functional>
#include <optional>

#include "kernels/step_kernel.hpp"
#include "method/noise_level.hpp"
#include "search/statistics.hpp"

namespace a2gd {

class Objective {
 public:
  struct Setup {
    bool takesShares = true;       ///< whether a rank's share of h may ride in the reduction
    std::function<Shares()> vote;  ///< empty if there is nothing to vote on
  };

  Objective(Tao tao, Statistics& statistics) : tao_(tao), statistics_(statistics) {}

  void begin(const Setup& setup);

  /// Whether the limit on evaluations allows so many more.
  bool mayEvaluate(PetscInt count = 1) const;
  /// Sets h and its gradient, and returns whether h is finite.
  bool evaluate(Point& point);
  /// The same before a reduction, which must add up the shares and hand them to complete(). Empty
  /// if h is not finite.
  std::optional<Shares> evaluateShare(Point& point);
  void complete(Point& point, const Shares& totals);

  /// On this rank, by the last call of evaluate().
  double loggedFlops() const { return flops_; }

  bool wasLastAt(const Point& point) const { return lastX_ == point.x; }

  /// The votes of all ranks, as of the last reduction.
  const Shares& votes() const { return votes_; }
  /// For a step that has no reduction.
  void takeVotes();

  /// The application may have changed h since x was evaluated.
  void doubt() { isInDoubt_ = true; }
  void trust() { isInDoubt_ = false; }
  /// If there is doubt, evaluates x anew. If h has changed, returns how far its gradient has moved.
  std::optional<double> findChange(Point& point);

  NoiseLevel& noise() { return noise_; }

 private:
  Tao tao_;
  Statistics& statistics_;
  Setup setup_;
  Vec lastX_ = nullptr;
  double flops_ = 0;
  Shares votes_;
  NoiseLevel noise_;
  bool isInDoubt_ = false;
  Owned<Vec> gradientChange_;  ///< serves findChange() alone
};

}  // namespace a2gd
