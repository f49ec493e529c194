// The sources of a sparse Hessian, in their order.
#pragma once

#include "search/search.hpp"
#include "sparsity/coloured_pattern.hpp"
#include "sparsity/prober.hpp"

namespace a2gd {

/// Calls are collective, and those that probe may throw ProbesEnded.
class HessianFinder {
 public:
  explicit HessianFinder(MetricChoice choice) : choice_(choice) {}

  /// Goes on to the next source that promises a matrix. Returns false if there is none.
  bool advance(Search& search);
  /// The same for the sources that need no slow solve: a matrix that was given.
  bool takeGiven(Search& search);
  void rewind() { origin_ = TAO_A2GD_ORIGIN_NONE; }

  TaoA2GDMetricOrigin origin() const { return origin_; }
  bool isHessian() const { return origin_ > TAO_A2GD_ORIGIN_GIVEN; }
  /// The evaluations that a matrix takes.
  int probes() const { return pattern_ ? pattern_->colours + 1 : 0; }
  bool hasProvedDense() const { return isDense_; }

  /// At x; null if this source fails.
  Owned<Mat> matrix(Search& search);

  void persist(Archive& archive, Search& search);
  /// After reading: the last matrix again, or null.
  Owned<Mat> restoreMatrix(Search& search);

 private:
  bool promises(Search& search);
  void findPattern(Search& search);
  Prober proberAt(Search& search, Vec x, Vec gradient) const;
  Prober proberHere(Search& search);
  Owned<Mat> checkedDifferences(Search& search);

  MetricChoice choice_;
  TaoA2GDMetricOrigin origin_ = TAO_A2GD_ORIGIN_NONE;
  Stencil stencil_;
  std::optional<ColouredPattern> pattern_;
  bool isDense_ = false;
  bool isCoarse_ = false;  ///< whether short differences have failed, as they do in noise
  int wideningsLeft_ = 3;
  // Of the last matrix:
  Owned<Vec> point_;
  double typicalSize_ = 0;
  double mostFraction_ = 0;
};

}  // namespace a2gd
