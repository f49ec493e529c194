// When to rebuild a PC, which costs as much as several steps, and the pairs too.
#pragma once

#include <array>

namespace a2gd {

class RefreshSchedule {
 public:
  enum class Need { nothing, contact, matrix };

  struct Situation {
    bool hasHessian = false;  ///< whether a new matrix can be had
    bool hasContact = false;  ///< whether entries may be held
    bool hasSprings = false;  ///< see Contact
    bool isCheap = false;     ///< whether a rebuild is, so that the waits need grow only slowly
    int probes = 0;           ///< the evaluations that a new matrix takes
  };

  RefreshSchedule() = default;
  /// A positive `interval` forces new matrices, after waits that grow by half.
  explicit RefreshSchedule(int interval) : isForced_(interval > 0) {
    if (isForced_) wait_ = interval;
  }

  /// Takes the relative change of the curvature along a step.
  void observeDrift(double drift) { drift_ += drift; }
  void observeChangeOfObjective() { observeDrift(1); }

  /// Whether h has stayed near the quadratic model of the last matrix.
  bool fitsModel() const { return drift_ < kMisleadingDrift; }
  /// Whether it has, and yet the residual falls more slowly than a good PC would make it.
  bool isSluggish() const;

  /// Call before each step.
  Need need(double residual, const Situation& situation);
  void countRebuild(Need need, const Situation& situation);

  template <class Archive>
  void persist(Archive& archive) {
    archive("wait", wait_)("steps", steps_)("drift", drift_)("settled_residual", settledResidual_)(
        "contact_wait", contactWait_);
    archive("matrix_steps", matrixSteps_)("residual/0", residuals_[0])("residual/1", residuals_[1]);
  }

 private:
  static constexpr double kFirstWait = 3;
  static constexpr double kMisleadingDrift = 1;

  bool isForced_ = false;
  double wait_ = kFirstWait;  ///< for a new matrix
  double contactWait_ = kFirstWait;
  int steps_ = 0;        ///< since the last rebuild
  int matrixSteps_ = 0;  ///< since the last matrix
  double drift_ = 0;     ///< the relative changes of the curvature along those steps, added up
  double settledResidual_ = 0;         ///< after the first steps with this PC
  std::array<double, 2> residuals_{};  ///< before the last two steps
};

}  // namespace a2gd
