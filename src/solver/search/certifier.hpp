// The residual that may be claimed at a point, in the Tao's norm and in spite of an inexact prox.
#pragma once

#include <petsctao.h>

#include "kernels/workspace.hpp"
#include "method/prox_accuracy.hpp"

namespace a2gd {

class Certifier {
 public:
  Certifier(Tao tao, Workspace& work) : tao_(tao), work_(work) {}

  /// Sets the residuals of x, which no step has led to.
  void beginAt(const SegmentSums& sums, bool keepsAccuracy);

  /// What to ask of the prox for a step of this length from x.
  ProxQuery queryFor(double length, Vec inverseMetric) const;
  /// For the prox that has made the trial point.
  void recordProx(const ProxQuery& query, double error);
  /// For a trial that started from x itself.
  bool findsProxFault(const SegmentSums& sums);
  /// The noise that the prox's errors leave in the objective.
  double noise() const { return accuracy_.noise(); }

  /// Sets the residuals of x, which was the trial point of these sums. Returns the Euclidean one.
  double certify(const SegmentSums& sums);

  template <class Archive>
  void persist(Archive& archive) {
    archive.part("prox", accuracy_);
  }

 private:
  double inTaoNorm(double euclidean);

  Tao tao_;
  Workspace& work_;
  ProxAccuracy accuracy_;
  ProxQuery query_;
  double proxError_ = 0;
  Owned<Vec> sum_;  ///< these two serve TaoSetGradientNorm() alone
  Owned<Vec> weighted_;
};

}  // namespace a2gd
