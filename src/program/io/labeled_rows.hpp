// One rank's rows of a classification data set.
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "support/large_vector.hpp"

namespace a2gd {

using FeatureIndex = std::int32_t;

/// Counts from 0. Of two classes, 0 is the negative and 1 the positive.
using ClassIndex = std::int32_t;

constexpr ClassIndex kNoClass = -1;

constexpr FeatureIndex kLargestFeatureIndex = std::numeric_limits<FeatureIndex>::max() - 1;

/// The squared norm of a gradient must not overflow.
constexpr double kLargestFeatureValue = 1e100;

/// Compressed sparse rows. Features count from 0, and ascend within a row.
struct LabeledRows {
  std::vector<std::int64_t> starts{0};
  std::vector<FeatureIndex> features;
  std::vector<double> values;
  std::vector<ClassIndex> classes;

  std::int64_t size() const { return static_cast<std::int64_t>(classes.size()); }
  std::int64_t nonzeros() const { return static_cast<std::int64_t>(features.size()); }

  /// +1 or -1 for a row of two-class data; 0 where its class is not known.
  std::int8_t sign(std::int64_t row) const {
    return static_cast<std::int8_t>((classes[row] == 1) - (classes[row] == 0));
  }

  void add(FeatureIndex feature, double value) {
    if (value == 0) return;
    features.push_back(feature);
    values.push_back(value);
  }

  void closeRow(ClassIndex index) {
    starts.push_back(nonzeros());
    classes.push_back(index);
  }

  void reserve(std::int64_t rows, std::int64_t entries) {
    reserveLarge(starts, rows + 256);  // with room for padding
    classes.reserve(rows);
    reserveLarge(features, entries);
    reserveLarge(values, entries);
  }

  /// Call after each row of a file. Once there is a fair sample, it makes room for the rest.
  void anticipate(std::int64_t bytesRead, std::int64_t bytesExpected) {
    if (bytesRead < (1 << 18) || anticipated_) return;
    anticipated_ = true;
    const double factor = 1.1 * bytesExpected / bytesRead;
    reserve(factor * size(), factor * nonzeros());
  }

 private:
  bool anticipated_ = false;
};

}  // namespace a2gd
