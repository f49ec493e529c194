// A diagonal first matrix D for memory steps, which copes with unscaled variables.
#pragma once

#include "support/sweep.hpp"

namespace a2gd {

/// It learns from a pair one step late, when the pair's sums are known, and so needs no reduction
/// of its own. A change of the D in use costs O(m^2) an entry, so with a `hold` above 1 it comes
/// only every so many steps, and never while D is nearly a multiple of its start. Then the learning
/// rests too, for most of the solve.
class LearntDiagonal {
 public:
  struct Sums {
    double curvature = 0;   ///< <s, y>
    double change2 = 0;     ///< <y, D y>
    double step2 = 0;       ///< <s, D^-1 s>
    double startStep2 = 0;  ///< the same for the start of D
    double growth = 0;      ///< the sum of D over its start
    double shrinkage = 0;   ///< and of the reciprocals
  };

  /// `start` may be null, for the identity.
  LearntDiagonal(Vec model, Vec start, int hold)
      : latest_(duplicate(model)),
        held_(duplicate(model)),
        unknowns_(globalSize(model)),
        hold_(hold) {
    A2GD_CALL(start ? VecCopy(start, latest_) : VecSet(latest_, 1));
    isRemarkable_ = hold == 1;
  }

  /// Null while the start serves.
  Vec inUse() const { return isInUse_ ? held_.get() : nullptr; }
  Column latest(Sweep& sweep) const { return sweep.write(latest_); }

  bool isLearning() const { return isRemarkable_ || age_ >= lookFrom_; }
  /// Whether the latest D comes into use at the next point.
  bool isChanging() const { return isRemarkable_ && (!isInUse_ || age_ % hold_ == 0); }

  /// For when the newest pair is no longer the one that it has measured.
  void forgetLesson() { expected_ = {}; }
  void beginPass() { lesson_ = std::exchange(expected_, {}); }

  /// Gilbert and Lemarechal's update: B = D^-1 is scaled so that <y, D y> = <s, y>, and then takes
  /// the diagonal of its BFGS update by the newest pair.
  void learn(Sweep& sweep, Column s, Column y, Vec start) const {
    if (!(lesson_.curvature > 0 && lesson_.change2 > 0)) return;
    // An entry that no step touches would drift with the scaling, and finally overflow.
    constexpr double kWidestSpread = 1e12;
    const double typical = lesson_.curvature / lesson_.startStep2;
    const double least = typical / kWidestSpread, most = typical * kWidestSpread;
    const double scale = lesson_.change2 / lesson_.curvature;
    const double perCurvature = 1 / lesson_.curvature, perStep2 = 1 / lesson_.step2;
    sweep.map([=, diagonal = latest(sweep), first = sweep.readOrOnes(start)](auto at) {
      const auto b = 1 / at(diagonal);
      const auto next =
          scale * b * (1 - b * at(s) * at(s) * perStep2) + at(y) * at(y) * perCurvature;
      at.store(diagonal, at(first) / clamped(next * at(first), least, most));
    });
  }

  /// Of the candidate pair.
  void measure(Sweep& sweep, Column s, Column y, Vec start, Sums& sums) const {
    sweep.sum(sums, [=, diagonal = latest(sweep), first = sweep.readOrOnes(start)](auto at) {
      const auto d = at(diagonal), b = 1 / d, firstB = 1 / at(first);
      return Sums{dot(at(s), at(y)),          dot(at(y), d * at(y)), dot(at(s), b * at(s)),
                  dot(at(s), firstB * at(s)), dot(d, firstB),        dot(b, at(first))};
    });
  }

  /// Moves on to the next point. `sums` are of the pair that joins there, or zero.
  void advance(const Sums& sums) {
    if (isChanging()) {
      A2GD_CALL(VecCopy(latest_, held_));
      isInUse_ = true;
    }
    expected_ = sums;
    // About the sum of the squared logarithms of D's entries, over their mean.
    isRemarkable_ |= sums.growth * sums.shrinkage / unknowns_ - unknowns_ > 2;
    if (++age_ == lookFrom_ + kLookLength) lookFrom_ = 8 * age_;
  }

  template <class Archive>
  void persist(Archive& archive) {
    archive("age", age_)("look_from", lookFrom_);
    archive("is_remarkable", isRemarkable_)("is_in_use", isInUse_);
    archive("curvature", expected_.curvature)("change2", expected_.change2);
    archive("step2", expected_.step2)("euclidean_step2", expected_.startStep2);
    archive.vec("latest", latest_).vec("held", inUse());
  }

 private:
  static constexpr std::int64_t kLookLength = 32;

  Owned<Vec> latest_;
  Owned<Vec> held_;
  double unknowns_;
  int hold_;
  std::int64_t age_ = 0;
  std::int64_t lookFrom_ = 0;
  bool isRemarkable_;
  bool isInUse_ = false;
  Sums expected_;
  Sums lesson_;
};

}  // namespace a2gd
