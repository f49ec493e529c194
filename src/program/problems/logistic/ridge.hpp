// The penalty lambda/2 |x|^2, which leaves out the intercepts.
#pragma once

#include "problems/logistic/layout/feature_layout.hpp"

namespace a2gd {

/// Adding one number to a feature's weights for all classes leaves the softmax as it is, so that
/// direction has only the curvature lambda, which would slow every solver. With no other penalty,
/// the weights have mean 0 at the minimum. A centred ridge penalises them less their mean: it has
/// the same minimum, and the direction becomes exactly flat, which does no harm.
struct Ridge {
  double lambda = 0;
  bool isCentered = false;

  /// Stores the gradient, and returns this rank's share of the value. Not collective.
  double evaluate(const FeatureLayout& layout, Vec x, Vec gradient) const;
};

}  // namespace a2gd
