// The residual that may be claimed at a point, in the Tao's norm and in spite of an inexact prox.
#pragma once

#include <petsctao.h>

#include "geometry/geometry.hpp"
#include "kernels/workspace.hpp"
#include "method/prox_accuracy.hpp"

namespace a2gd {

class Certifier {
 public:
  Certifier(Tao tao, Workspace& work, const Geometry& geometry)
      : tao_(tao), work_(work), geometry_(geometry) {}

  /// Sets the residuals of x, which no step has led to.
  void beginAt(const SegmentSums& sums, bool keepsAccuracy);

  /// Fits the accuracy of the prox and its longest step to a new metric, or a new x.
  void calibrate();

  /// What to ask of the prox for a step of this length from x.
  ProxQuery queryFor(double length) const;
  /// The longest step for which the error of the prox still bounds the gap that it leaves in f.
  double longestStep() const { return longestStep_; }
  /// For the prox that has made the trial point. One within narrowed bounds is not that of g.
  void recordProx(const ProxQuery& query, double error, bool isOfG);
  /// For a trial that started from x itself.
  bool findsProxFault(const SegmentSums& sums);
  /// The noise that the prox's errors leave in the objective.
  double noise() const { return accuracy_.noise(); }

  /// Sets the residuals of x, which was the trial point of these sums. Returns the dual norm.
  double certify(const SegmentSums& sums);

  template <class Archive>
  void persist(Archive& archive) {
    archive.part("prox", accuracy_)("prox/longest_step", longestStep_);
  }

 private:
  double inTaoNorm(double euclidean);

  Tao tao_;
  Workspace& work_;
  const Geometry& geometry_;
  ProxAccuracy accuracy_;
  ProxQuery query_;
  double proxError_ = 0;
  double longestStep_ = kInfinity;
  bool isOfG_ = true;
  Owned<Vec> sum_;  ///< these two serve TaoSetGradientNorm() alone
  Owned<Vec> weighted_;
};

}  // namespace a2gd
