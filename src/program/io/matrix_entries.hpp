// A matrix as a file lists it, before its entries go to the ranks that own them.
#pragma once

#include <petscsys.h>

#include <cstdint>
#include <string>
#include <vector>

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
};

}  // namespace a2gd
