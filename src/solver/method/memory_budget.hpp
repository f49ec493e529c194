// How many evaluations memory steps may spend. docs/method.md shows that this keeps A2GD's rate.
#pragma once

#include <algorithm>
#include <cmath>

namespace a2gd {

/// Evaluations are earned in two ways: a few by each accelerated step, and by each halving of the
/// residual about as many as an accelerated method would have needed for it.
class MemoryBudget {
 public:
  MemoryBudget() = default;
  explicit MemoryBudget(double residual) : firstResidual_(residual), anchorResidual_(residual) {}

  bool allowsStep() const { return balance_ + stageAllowance() >= 1; }
  void spend(double evaluations = 1) { balance_ -= evaluations; }
  void countAcceleratedStep() { balance_ += kPerAcceleratedStep; }

  /// Takes every accepted step, with a lower bound on L and the residual in the dual norm.
  void observe(double objectiveChange, double lipschitz, double residual) {
    greatestLipschitz_ = std::max(greatestLipschitz_, lipschitz);
    fallSinceAnchor_ -= objectiveChange;
    // Strong convexity gives residual^2 >= 2 mu (f - f*), so this ratio is at most 1 / mu.
    inverseConvexity_ =
        std::max(inverseConvexity_, 2 * fallSinceAnchor_ / (anchorResidual_ * anchorResidual_));
    if (residual > anchorResidual_ / 2) return;
    balance_ += stageAllowance();
    anchorResidual_ = residual;
    fallSinceAnchor_ = 0;
    ++halvings_;
  }

  int halvings() const { return halvings_; }

  template <class Archive>
  void persist(Archive& archive) {
    archive("first_residual", firstResidual_)("anchor_residual", anchorResidual_);
    archive("fall_since_anchor", fallSinceAnchor_)("greatest_lipschitz", greatestLipschitz_);
    archive("inverse_convexity", inverseConvexity_)("balance", balance_);
    archive("halvings", halvings_);
  }

 private:
  static constexpr double kPerAcceleratedStep = 4;

  /// What the next halving earns. It may be spent in advance.
  double stageAllowance() const {
    const double linearRate = 20 + 8 * std::sqrt(greatestLipschitz_ * inverseConvexity_);
    return std::min(linearRate, 2000 * std::sqrt(firstResidual_ / anchorResidual_));
  }

  double firstResidual_ = 1;
  double anchorResidual_ = 1;  ///< at the last halving
  double fallSinceAnchor_ = 0;
  double greatestLipschitz_ = 0;
  double inverseConvexity_ = 0;
  double balance_ = 0;
  int halvings_ = 0;
};

}  // namespace a2gd
