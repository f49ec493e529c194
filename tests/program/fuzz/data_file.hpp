// What the fuzzers of classification data share.
#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <cmath>
#include <cstdlib>

#include "io/data_set.hpp"
#include "support/error.hpp"

namespace a2gd::fuzz {

inline void require(bool condition) {
  if (!condition) std::abort();
}

/// Starts MPI if need be, and returns the path of a file in memory that holds the bytes.
inline std::string asDataFile(const std::uint8_t* bytes, std::size_t size) {
  static const int file = (MPI_Init(nullptr, nullptr), memfd_create("input", 0));
  require(ftruncate(file, 0) == 0 && pwrite(file, bytes, size, 0) == static_cast<ssize_t>(size));
  return concat("/proc/self/fd/", file);
}

inline void requireSoundRows(const DataSet& data) {
  const LabeledRows& rows = data.rows;
  const auto classes = static_cast<ClassIndex>(data.schema.classes.size());
  for (const ClassIndex index : rows.classes) require(index >= kNoClass && index < classes);
  require(rows.starts.size() == rows.classes.size() + 1 && rows.starts.back() == rows.nonzeros());
  for (std::int64_t row = 0; row < rows.size(); ++row) {
    FeatureIndex previous = -1;
    for (std::int64_t k = rows.starts[row]; k < rows.starts[row + 1]; ++k) {
      require(rows.features[k] > previous && std::isfinite(rows.values[k]));
      previous = rows.features[k];
    }
  }
}

/// A file is refused with an Error, or gives sound rows both for training and as new data.
inline void trainAndPredict(const std::string& path, const ReadOptions& options) {
  try {
    const DataSet trained = readTrainingData(MPI_COMM_SELF, path, options);
    requireSoundRows(trained);
    requireSoundRows(readNewData(MPI_COMM_SELF, path, trained.schema, options));
  } catch (const Error&) {
    return;
  }
}

}  // namespace a2gd::fuzz
