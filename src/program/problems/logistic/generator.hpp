// Seeded classification data. A row depends only on the settings and its number.
#pragma once

#include <mpi.h>

#include "io/labeled_rows.hpp"

namespace a2gd {

enum class DataShape {
  Tall,   ///< indicators of correlated categories, like census data
  Dense,  ///< correlated measurements on different scales
  Wide    ///< features with Zipf's frequencies, like words
};

struct GeneratorSettings {
  /// The default sizes for the shape.
  explicit GeneratorSettings(DataShape kind);

  DataShape shape;
  std::int64_t rows = 100000;
  std::int64_t firstRow = 0;  ///< rows further on make a test set for the same hidden model
  FeatureIndex features = 0;
  FeatureIndex nonzeros = 0;  ///< in a row, at most; dense rows have all features
  ClassIndex classes = 2;
  std::uint64_t seed = 1;
};

/// Rows begin to end - 1 of the data set. Labels are drawn from a hidden logistic model.
LabeledRows generateRows(const GeneratorSettings& settings, std::int64_t begin, std::int64_t end);

/// This rank's equal share of the rows.
LabeledRows generateRows(MPI_Comm comm, const GeneratorSettings& settings);

}  // namespace a2gd
