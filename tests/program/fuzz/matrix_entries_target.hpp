// What the fuzz targets of the matrix readers share.
#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <cmath>
#include <cstdlib>

#include "io/matrix_entries.hpp"
#include "support/error.hpp"

namespace a2gd::test {

/// `read(path)` must throw an Error, or return finite entries that lie inside the matrix.
template <class Read>
int fuzzEntries(const std::uint8_t* data, std::size_t size, Read read) {
  static const int started = MPI_Init(nullptr, nullptr);
  static const int file = memfd_create("matrix", 0);
  if (started != MPI_SUCCESS || ftruncate(file, 0) != 0 || pwrite(file, data, size, 0) < 0) {
    std::abort();
  }
  try {
    const MatrixEntries entries = read(concat("/proc/self/fd/", file));
    for (std::size_t k = 0; k < entries.values.size(); ++k) {
      const bool inside = entries.rows.at(k) >= 0 && entries.rows.at(k) < entries.rowCount &&
                          entries.columns.at(k) >= 0 && entries.columns.at(k) < entries.columnCount;
      if (!inside || !std::isfinite(entries.values[k])) std::abort();
    }
  } catch (const Error&) {
    return 0;
  }
  return 0;
}

}  // namespace a2gd::test
