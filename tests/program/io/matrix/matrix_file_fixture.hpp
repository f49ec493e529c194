// Reads matrices and vectors from given text, and shows every rank all of their entries.
#pragma once

#include <vector>

#include "io/matrix_file.hpp"
#include "support/mat_row.hpp"
#include "support/petsc_test.hpp"
#include "support/vec_array.hpp"

namespace a2gd::test {

using Values = std::vector<double>;

class MatrixFiles : public testing::Test {
 protected:
  std::string write(const std::string& content, const std::string& name = "input") const {
    checkMpi(MPI_Barrier(PETSC_COMM_WORLD));
    return writeShared(scratch_, name, content);
  }

  /// By rows.
  static Values matrixAt(const std::string& path) {
    const MatrixFile file = readMatrix(PETSC_COMM_WORLD, path);
    Values values(static_cast<std::size_t>(file.rows) * file.columns);
    const OwnedRows rows(file.matrix);
    for (PetscInt i = rows.first; i < rows.last; ++i) {
      const MatRow row(file.matrix, i);
      for (PetscInt k = 0; k < row.size(); ++k) {
        values[i * file.columns + row.column(k)] = row.value(k);
      }
    }
    allReduceInPlace(PETSC_COMM_WORLD, values.data(), values.size());
    return values;
  }

  static Owned<Vec> vectorOfLength(PetscInt length) {
    Owned<Vec> vec;
    A2GD_CALL(VecCreateMPI(PETSC_COMM_WORLD, PETSC_DECIDE, length, vec.out()));
    return vec;
  }

  static Values valuesOf(Vec vec) {
    Values values(globalSize(vec));
    const ReadArray entries(vec);
    std::copy(entries.begin(), entries.end(), values.begin() + firstIndex(vec));
    allReduceInPlace(PETSC_COMM_WORLD, values.data(), values.size());
    return values;
  }

  static Values vectorAt(const std::string& path, PetscInt length) {
    return valuesOf(readVector(path, vectorOfLength(length)));
  }

  Values matrixIn(const std::string& content) const { return matrixAt(write(content)); }

  std::string faultIn(const std::string& content, const std::string& name = "input") const {
    const std::string path = write(content, name);
    return errorOf([&] { readMatrix(PETSC_COMM_WORLD, path); });
  }

 private:
  ScratchDirectory scratch_;
};

}  // namespace a2gd::test
