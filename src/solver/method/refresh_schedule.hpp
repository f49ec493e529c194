// When to rebuild a metric, which costs as much as several steps.
#pragma once

#include <cmath>

namespace a2gd {

class RefreshSchedule {
 public:
  RefreshSchedule() = default;
  /// A positive `interval` forces rebuilds. Otherwise they come when they promise to pay. Each
  /// costs the pairs too, so the waits grow by half.
  explicit RefreshSchedule(int interval) : isForced_(interval > 0) {
    if (isForced_) wait_ = interval;
  }

  /// Call before each step. `hasDrifted` says that the problem may differ from the metric's model.
  bool isDue(double residual, bool hasDrifted) {
    if (steps_++ == 0) firstResidual_ = residual;
    if (steps_ <= wait_) return false;
    // A fresh multigrid cycle cuts the residual by far more than half a step.
    return isForced_ || (hasDrifted && residual > firstResidual_ * std::pow(0.5, steps_ - 1));
  }

  void countRebuild() {
    if (steps_ > wait_) wait_ *= 1.5;
    steps_ = 0;
  }

  template <class Archive>
  void persist(Archive& archive) {
    archive("wait", wait_)("steps", steps_)("first_residual", firstResidual_);
  }

 private:
  bool isForced_ = false;
  double wait_ = 4;
  int steps_ = 0;
  double firstResidual_ = 0;
};

}  // namespace a2gd
