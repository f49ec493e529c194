// Where x, y, the trial point and the best point are.
#pragma once

#include "archive/archive.hpp"
#include "geometry/geometry.hpp"
#include "kernels/workspace.hpp"

namespace a2gd {

/// A move swaps vectors rather than copying them. None of them is the Tao's.
class Iterates {
 public:
  explicit Iterates(MetricGap& gap) : gap_(gap) {}

  Workspace& workspace() { return work_; }
  const Workspace& workspace() const { return work_; }

  /// Provides the vectors that the workspace's term needs. Returns whether that changed any.
  bool fit(Vec model, bool hasMemory, const Geometry& geometry, bool keepsVectors);
  /// The same for the descents alone.
  bool fitDescents(Vec model, const Geometry& geometry);

  /// x = the start, moved into the domain of g. `keepsBest` is for methods whose objective may
  /// rise.
  void beginAt(Vec start, bool keepsBest);
  bool hasPoint() const { return hasPoint_; }
  void forgetPoint() { hasPoint_ = false; }

  /// For whoever is about to overwrite it.
  Point& takeTrial();

  /// x = x+, and y stays.
  void advance(const Segment& segment);
  /// y = y+, after advance().
  void advanceMomentum(const Segment& segment);
  /// y = y+, and x stays.
  void acceptMomentum();
  /// y = x
  void dropMomentum();
  /// y = x + factor (y - x)
  void scaleMomentum(double factor);

  /// step = the last move of x, or 0 if the last step left it.
  void getLastMove(Vec step) const;
  /// The Euclidean norms of that and of x, by a reduction of their own.
  std::array<double, 2> lastMoveAndSize() const;

  /// Goes back to the best point seen, if it was kept.
  void returnToBest();
  void forgetBest() { hasBest_ = false; }

  /// All but the residual, which must wait for the metric.
  void persist(Archive& archive);

 private:
  void rememberIfBest(const Segment& segment);

  MetricGap& gap_;
  Workspace work_;
  Point best_;
  bool keepsBest_ = false;
  bool hasPoint_ = false;
  bool hasBest_ = false;
  bool trialIsPreviousX_ = false;
};

}  // namespace a2gd
