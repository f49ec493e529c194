// A fitted logistic model and its JSON file, which docs/data-formats.md describes.
#pragma once

#include <string>
#include <vector>

#include "io/data_set.hpp"

namespace a2gd {

struct LogisticSettings {
  double lambda = 1;  ///< of the l2 penalty
  double l1 = 0;
  bool intercept = true;
  double groupLasso = 0;  ///< of the norms of each feature's weights across the classes
};

struct FeatureWeight {
  FeatureIndex feature;
  double value;
};

struct Coefficients {
  std::vector<FeatureWeight> weights;  ///< by ascending feature; the others are zero
  double intercept = 0;
};

struct LogisticModel {
  DataSchema schema;
  LogisticSettings settings;
  /// For each class or, of two classes, for the positive one alone.
  std::vector<Coefficients> coefficients;
  bool converged = true;
};

/// Not collective.
void writeModel(const std::string& path, const LogisticModel& model);

/// Reads every version up to this release's. Not collective.
LogisticModel readModel(const std::string& path);

}  // namespace a2gd
