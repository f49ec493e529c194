// A matrix as a file lists it, before its entries go to the ranks that own them.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <vector>

#include "support/error.hpp"

namespace a2gd {

/// One rank's share of the entries, in any order. Repeated positions add up.
struct MatrixEntries {
  static constexpr std::int64_t kLargestDimension = PETSC_MAX_INT - 1;

  std::string origin;  ///< "path" or "path:line", where the size was declared
  PetscInt rowCount = 0;
  PetscInt columnCount = 0;
  bool symmetric = false;  ///< by the way it is stored; both triangles are listed here
  bool pattern = false;    ///< the file has no values, and each stands as 1

  std::vector<PetscInt> rows;
  std::vector<PetscInt> columns;
  std::vector<PetscScalar> values;

  void add(PetscInt row, PetscInt column, PetscScalar value) {
    rows.push_back(row);
    columns.push_back(column);
    values.push_back(value);
  }

  /// Memory grows with the rows and columns, so a file must have entries to back a large size.
  void requireModestSize(std::int64_t totalEntries) const {
    constexpr std::int64_t kFreeDimension = 1000000;
    constexpr std::int64_t kDimensionPerEntry = 10;
    const std::int64_t limit = kFreeDimension + kDimensionPerEntry * totalEntries;
    if (std::max(rowCount, columnCount) <= limit) return;
    throw Error(concat(origin, ": the size ", rowCount, " x ", columnCount,
                       " is past the limit of ", limit, " for a matrix with ", totalEntries,
                       " entries"));
  }
};

}  // namespace a2gd
