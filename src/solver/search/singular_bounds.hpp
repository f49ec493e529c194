// Bounds at which h or its slope is singular.
#pragma once

#include "archive/archive.hpp"
#include "kernels/workspace.hpp"
#include "terms/box.hpp"

namespace a2gd {

/// A slope that is infinite towards a bound is harmless. One that rises without limit away from it
/// is a wall, which steps must approach by fractions. Every call is collective.
class SingularBounds {
 public:
  explicit SingularBounds(Workspace& work) : work_(work) {}

  void reset();

  /// Replaces the infinite slopes that hold an entry at its bound, and any slope of a fixed entry
  /// that is not finite, by a finite one. Returns whether there were any.
  bool tameSlopes(Point& point);
  /// Whether that has happened in this solve.
  bool hasInfiniteSlopes() const { return standIn_ > 0; }

  /// Whether the trial has landed on a wall. If so, the next steps keep clear of all bounds.
  bool findsWall(const Segment& segment);
  bool hasFoundWall() const { return patience_ > 0; }
  bool keepsClear() const { return stepsLeft_ > 0; }
  void countStep() { stepsLeft_ -= keepsClear() ? 1 : 0; }

  /// Returns propose(), called while the term's bounds are those that keep clear.
  template <class Propose>
  auto within(Propose&& propose) {
    if (!keepsClear()) return propose();
    struct Swap {
      ~Swap() { std::swap(own, other); }
      Box &own, &other;
    } const swap{*bounds(), narrowed()};
    std::swap(swap.own, swap.other);
    return propose();
  }

  void persist(Archive& archive) {
    archive("steps_left", stepsLeft_)("patience", patience_)("stand_in", standIn_);
  }

 private:
  /// Null unless there are any.
  Box* bounds() const;
  Box& narrowed();
  bool landsOnBound() const;

  Workspace& work_;
  Box narrowed_;
  int stepsLeft_ = 0;
  int patience_ = 0;    ///< the steps that kept clear after the last wall
  double standIn_ = 0;  ///< for an infinite slope
};

}  // namespace a2gd
