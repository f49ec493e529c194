#include "io/matrix_file.hpp"

#include <cctype>
#include <cmath>
#include <filesystem>

#include "io/atomic_file.hpp"
#include "io/input_file.hpp"
#include "io/matrix_market.hpp"
#include "io/number_table.hpp"
#include "io/petsc_binary.hpp"
#include "io/rutherford_boeing.hpp"
#include "support/memory_limit.hpp"
#include "support/vec_array.hpp"

namespace a2gd {
namespace {

/// The list, and PETSc's sorted copy and permutations of it, but not the matrix.
constexpr double kAssemblyBytesPerEntry = 40;

enum class MatrixFormat { kTable, kMatrixMarket, kRutherfordBoeing, kPetscBinary };

MatrixFormat detectMatrixFormat(MPI_Comm comm, const std::string& path) {
  MatrixFormat format = MatrixFormat::kTable;
  collectively(comm, [&] {
    if (isPetscBinary(path)) {
      format = MatrixFormat::kPetscBinary;
    } else if (hasMatrixMarketBanner(path)) {
      format = MatrixFormat::kMatrixMarket;
    } else if (hasRutherfordBoeingHeader(path)) {
      format = MatrixFormat::kRutherfordBoeing;
    }
  });
  return format;
}

MatrixEntries readEntries(MPI_Comm comm, const std::string& path, MatrixFormat format,
                          PetscObjectKind kind) {
  if (format == MatrixFormat::kTable) return readNumberTable(comm, path);
  if (format == MatrixFormat::kMatrixMarket) return readMatrixMarket(comm, path);
  if (format == MatrixFormat::kRutherfordBoeing) return readRutherfordBoeing(comm, path);
  MatrixEntries entries;
  collectively(comm, [&] { entries = readPetscBinary(path, kind, rankOf(comm), sizeOf(comm)); });
  return entries;
}

/// A sparse matrix without its banner would pass for a table of three columns.
void rejectNamedMtx(const std::string& path) {
  if (path.find(".mtx", path.rfind('/') + 1) == std::string::npos) return;
  throw Error::at(path, 1, concat("expected a banner such as '", kMatrixMarketBanner, '\''));
}

/// Whether the table's first two of three columns hold whole numbers that could be indices.
bool hasIndexColumns(MPI_Comm comm, const MatrixEntries& table) {
  if (table.columnCount != 3 || table.rowCount <= 3) return false;
  std::int64_t others = 0;
  for (std::size_t k = 0; k < table.values.size(); ++k) {
    const PetscScalar value = table.values[k];
    others += table.columns[k] < 2 && (value < 0 || value != std::floor(value));
  }
  return allReduce(comm, others) == 0;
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
  const MatrixFormat format = detectMatrixFormat(comm, path);
  const bool table = format == MatrixFormat::kTable;
  if (table) rejectNamedMtx(path);
  MatrixEntries entries = readEntries(comm, path, format, PetscObjectKind::kMatrix);
  entries.requireModestSize(allReduce(comm, static_cast<std::int64_t>(entries.values.size())));
  const bool triplets = table && hasIndexColumns(comm, entries);
  requireMemory(comm, kAssemblyBytesPerEntry * static_cast<double>(entries.values.size()),
                "assembling " + path, "use more nodes");
  Owned<Mat> matrix = assembleEntries(comm, entries);
  PetscReal norm = 0;
  A2GD_CALL(MatNorm(matrix, NORM_FROBENIUS, &norm));
  requireFiniteSquares(path, norm);
  MatInfo info;
  A2GD_CALL(MatGetInfo(matrix, MAT_GLOBAL_SUM, &info));
  return {std::move(matrix),   entries.rowCount,
          entries.columnCount, static_cast<std::int64_t>(info.nz_used),
          entries.pattern,     triplets};
}

Owned<Vec> readVector(const std::string& path, Vec model) {
  const MPI_Comm comm = commOf(model);
  const MatrixEntries entries =
      readEntries(comm, path, detectMatrixFormat(comm, path), PetscObjectKind::kVector);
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

std::string rhsBeside(MPI_Comm comm, const std::string& path) {
  std::string rhs;
  onRoot(comm, [&] { rhs = InputFile(path).companion("_b"); });
  broadcast(comm, rhs, 0);
  return rhs;
}

std::string adviceOnTriplets() {
  return concat(
      "it looks like bare triplets of row, column and value; to read it as a sparse matrix, put "
      "the lines '",
      kMatrixMarketBanner,
      "' and 'ROWS COLUMNS ENTRIES' at its top, with blanks between numbers and indices from 1");
}

Owned<Vec> readRhs(const std::string& path, Vec model) {
  const std::string beside = rhsBeside(commOf(model), path);
  Owned<Vec> rhs = readVector(beside.empty() ? path : beside, model);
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
