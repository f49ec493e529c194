// A diagonal first matrix D for memory steps, which copes with unscaled variables.
#pragma once

#include <optional>

#include "support/sweep.hpp"

namespace a2gd {

/// It learns from a pair one step late, when the pair's sums are known, and so needs no reduction
/// of its own. Steps go on with the D of the last adopt().
class LearntDiagonal {
 public:
  struct Sums {
    double curvature = 0;       ///< <s, y>
    double change2 = 0;         ///< <y, D y>
    double step2 = 0;           ///< <s, D^-1 s>
    double euclideanStep2 = 0;  ///< <s, s>
  };

  /// `start` may be null, for the identity.
  LearntDiagonal(Vec model, Vec start) : latest_(duplicate(model)), inUse_(duplicate(model)) {
    A2GD_CALL(start ? VecCopy(start, latest_) : VecSet(latest_, 1));
    adopt();
  }

  Vec inUse() const { return inUse_; }
  void adopt() { A2GD_CALL(VecCopy(latest_, inUse_)); }

  /// The next pass learns from the pair with these sums.
  void expect(const Sums& sums) { expected_ = sums; }
  void beginPass() { lesson_ = std::exchange(expected_, {}); }

  /// Gilbert and Lemarechal's update: B = D^-1 is scaled so that <y, D y> = <s, y>, and then takes
  /// the diagonal of its BFGS update by the pair. Returns the latest D.
  Column learn(Sweep& sweep, Column s, Column y) const {
    const Column diagonal = sweep.write(latest_);
    if (!(lesson_.curvature > 0)) return diagonal;
    // An entry that no step touches would drift with the scaling, and finally overflow.
    constexpr double kWidestSpread = 1e12;
    const double typical = lesson_.curvature / lesson_.euclideanStep2;
    const double least = typical / kWidestSpread, most = typical * kWidestSpread;
    const double scale = lesson_.change2 / lesson_.curvature;
    const double perCurvature = 1 / lesson_.curvature, perStep2 = 1 / lesson_.step2;
    sweep.map([=](auto at) {
      const auto b = 1 / at(diagonal);
      const auto next =
          scale * b * (1 - b * at(s) * at(s) * perStep2) + at(y) * at(y) * perCurvature;
      at.store(diagonal, 1 / clamped(next, least, most));
    });
    return diagonal;
  }

  void measure(Sweep& sweep, Column s, Column y, Sums& sums) const {
    sweep.sum(sums, [=, diagonal = sweep.write(latest_)](auto at) {
      return Sums{dot(at(s), at(y)), dot(at(y), at(diagonal) * at(y)),
                  dot(at(s), at(s) / at(diagonal)), dot(at(s), at(s))};
    });
  }

 private:
  Owned<Vec> latest_;
  Owned<Vec> inUse_;
  Sums expected_;
  Sums lesson_;
};

}  // namespace a2gd
