#include "io/matrix_file.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <filesystem>

#include "io/atomic_file.hpp"
#include "io/matrix_market.hpp"
#include "io/number_table.hpp"
#include "io/petsc_binary.hpp"
#include "support/collective.hpp"
#include "support/vec_array.hpp"

namespace a2gd {
namespace {

/// Memory grows with the rows and columns, so a file must have entries to back a large size.
constexpr std::int64_t kFreeDimension = 1000000;
constexpr std::int64_t kDimensionPerEntry = 10;

MatrixEntries readEntries(MPI_Comm comm, const std::string& path, PetscObjectKind kind) {
  MatrixEntries entries;
  bool binary = false;
  bool matrixMarket = false;
  collectively(comm, [&] {
    binary = isPetscBinary(path);
    if (binary) entries = readPetscBinary(path, kind, rankOf(comm), sizeOf(comm));
    matrixMarket = !binary && hasMatrixMarketBanner(path);
  });
  if (binary) return entries;
  // A sparse matrix without its banner would pass for a table of three columns.
  const bool namedMtx = path.find(".mtx", path.rfind('/') + 1) != std::string::npos;
  return matrixMarket || (namedMtx && kind == PetscObjectKind::kMatrix)
             ? readMatrixMarket(comm, path)
             : readNumberTable(comm, path);
}

void requireModestSize(MPI_Comm comm, const MatrixEntries& entries) {
  const auto count = allReduce(comm, static_cast<std::int64_t>(entries.values.size()));
  const std::int64_t limit = kFreeDimension + kDimensionPerEntry * count;
  if (std::max(entries.rowCount, entries.columnCount) <= limit) return;
  throw Error(concat(entries.origin, ": the size ", entries.rowCount, " x ", entries.columnCount,
                     " is past the limit of ", limit, " for a matrix with ", count, " entries"));
}

Owned<Mat> assembleEntries(MPI_Comm comm, MatrixEntries& entries) {
  Owned<Mat> matrix;
  A2GD_CALL(MatCreate(comm, matrix.out()));
  A2GD_CALL(MatSetSizes(matrix, PETSC_DECIDE, PETSC_DECIDE, entries.rowCount, entries.columnCount));
  A2GD_CALL(MatSetType(matrix, MATAIJ));
  A2GD_CALL(MatSetPreallocationCOO(matrix, entries.values.size(), entries.rows.data(),
                                   entries.columns.data()));
  A2GD_CALL(MatSetValuesCOO(matrix, entries.values.data(), INSERT_VALUES));
  if (entries.symmetric) A2GD_CALL(MatSetOption(matrix, MAT_SYMMETRIC, PETSC_TRUE));
  return matrix;
}

void requireFiniteSquares(const std::string& path, PetscReal norm) {
  if (std::isfinite(norm * norm)) return;
  throw Error(path + ": the values are so large that their squares overflow; scale them");
}

void writeByExtension(const std::string& path, PetscObjectKind kind, PetscInt rows,
                      PetscInt columns, const PetscScalar* values) {
  std::string extension = std::filesystem::path(path).extension();
  for (char& c : extension) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  AtomicFile file(path);
  if (extension == ".mtx") {
    writeMatrixMarket(file.stream(), rows, columns, values);
  } else if (extension == ".petsc" || extension == ".bin") {
    writePetscBinary(file.stream(), kind, rows, columns, values);
  } else {
    writeNumberTable(file.stream(), extension == ".csv" ? ',' : ' ', rows, columns, values);
  }
  file.commit();
}

}  // namespace

MatrixFile readMatrix(MPI_Comm comm, const std::string& path) {
  MatrixEntries entries = readEntries(comm, path, PetscObjectKind::kMatrix);
  requireModestSize(comm, entries);
  Owned<Mat> matrix = assembleEntries(comm, entries);
  PetscReal norm = 0;
  A2GD_CALL(MatNorm(matrix, NORM_FROBENIUS, &norm));
  requireFiniteSquares(path, norm);
  MatInfo info;
  A2GD_CALL(MatGetInfo(matrix, MAT_GLOBAL_SUM, &info));
  return {std::move(matrix), entries.rowCount, entries.columnCount,
          static_cast<std::int64_t>(info.nz_used), entries.pattern};
}

Owned<Vec> readVector(const std::string& path, Vec model) {
  const MatrixEntries entries = readEntries(commOf(model), path, PetscObjectKind::kVector);
  const bool column = entries.columnCount == 1;
  if (!column && entries.rowCount != 1) {
    throw Error(concat(entries.origin, ": expected one column or one row, not ", entries.rowCount,
                       " x ", entries.columnCount, " values"));
  }
  const PetscInt length = column ? entries.rowCount : entries.columnCount;
  if (length != globalSize(model)) {
    throw Error(concat(entries.origin, ": the vector's length is ", length,
                       ", but the matrix calls for ", globalSize(model)));
  }
  Owned<Vec> vec = duplicate(model);
  A2GD_CALL(VecZeroEntries(vec));
  A2GD_CALL(VecSetValues(vec, entries.values.size(),
                         (column ? entries.rows : entries.columns).data(), entries.values.data(),
                         ADD_VALUES));
  A2GD_CALL(VecAssemblyBegin(vec));
  A2GD_CALL(VecAssemblyEnd(vec));
  return vec;
}

Owned<Vec> readRhs(const std::string& path, Vec model) {
  Owned<Vec> rhs = readVector(path, model);
  requireFiniteSquares(path, norm2(rhs));
  return rhs;
}

void writeVector(const std::string& path, Vec vec) {
  Owned<VecScatter> toRoot;
  Owned<Vec> whole;
  A2GD_CALL(VecScatterCreateToZero(vec, toRoot.out(), whole.out()));
  A2GD_CALL(VecScatterBegin(toRoot, vec, whole, INSERT_VALUES, SCATTER_FORWARD));
  A2GD_CALL(VecScatterEnd(toRoot, vec, whole, INSERT_VALUES, SCATTER_FORWARD));
  const ReadArray values(whole);
  onRoot(commOf(vec), [&] {
    writeByExtension(path, PetscObjectKind::kVector, values.size(), 1, values.data());
  });
}

void writeDenseMatrix(MPI_Comm comm, const std::string& path, PetscInt rows, PetscInt columns,
                      const PetscScalar* values) {
  onRoot(comm, [&] { writeByExtension(path, PetscObjectKind::kMatrix, rows, columns, values); });
}

}  // namespace a2gd
