#include "io/petsc_binary.hpp"

#include <petscmat.h>

#include <array>
#include <cmath>
#include <cstring>
#include <utility>

#include "io/input_file.hpp"
#include "support/error.hpp"

namespace a2gd {
namespace {

constexpr int kRealBytes = 8;
/// More than any file holds, and few enough that offsets cannot overflow.
constexpr std::int64_t kMostStoredValues = std::int64_t{1} << 50U;

std::uint64_t fromBigEndian(const char* bytes, int width) {
  std::uint64_t word = 0;
  for (int i = 0; i < width; ++i) word = word << 8U | static_cast<unsigned char>(bytes[i]);
  return word;
}

void putBigEndian(std::ostream& out, std::uint64_t word, int width) {
  for (int i = width - 1; i >= 0; --i) out.put(static_cast<char>(word >> (8 * i)));
}

/// The width of the integers of a Mat or Vec that starts here; 0 if none does.
int integerWidthAt(InputFile& file, std::int64_t offset) {
  std::array<char, 8> bytes{};
  file.seek(offset);
  file.read(bytes.data(), bytes.size());
  for (const int width : {4, 8}) {
    const std::uint64_t id = fromBigEndian(bytes.data(), width);
    if (id == MAT_FILE_CLASSID || id == VEC_FILE_CLASSID) return width;
  }
  return 0;
}

/// One object of a file: a header, then for a sparse matrix the row lengths and the column indices,
/// then the values by rows. Memory grows only with what has been read, whatever the header says.
class StoredObject {
 public:
  StoredObject(InputFile& file, std::int64_t start, int width) : file_(file), width_(width) {
    seek(start);
    kind_ = integer() == MAT_FILE_CLASSID ? PetscObjectKind::kMatrix : PetscObjectKind::kVector;
    const bool matrix = kind_ == PetscObjectKind::kMatrix;
    rows_ = integer("number of rows", 1, MatrixEntries::kLargestDimension);
    columns_ = matrix ? integer("number of columns", 1, MatrixEntries::kLargestDimension) : 1;
    stored_ = matrix ? readEntryCount() : kDense;
    sparse_ = stored_ != kDense;
    if (rows_ > kMostStoredValues / (sparse_ ? 1 : columns_)) fail("the size is past any file's");
    if (!sparse_) stored_ = rows_ * columns_;
    lengthsAt_ = start + std::int64_t{width_} * (matrix ? 4 : 2);
    indicesAt_ = lengthsAt_ + (sparse_ ? rows_ * width_ : 0);
    valuesAt_ = indicesAt_ + (sparse_ ? stored_ * width_ : 0);
  }

  PetscObjectKind kind() const { return kind_; }
  std::int64_t end() const { return valuesAt_ + stored_ * kRealBytes; }

  /// The file does not say what its scalars are, but other kinds end elsewhere.
  void requireRealDoubles() {
    seek(end() - 1);
    word(1);
    std::array<char, 8> next{};
    if (file_.read(next.data(), next.size()) == 0) return;
    const auto isClassId = [&](int width) {
      const std::uint64_t id = fromBigEndian(next.data(), width);
      return id >= PETSC_SMALLEST_CLASSID && id < PETSC_SMALLEST_CLASSID + 100;
    };
    if (!isClassId(width_)) fail("the data runs on past its size; are its values complex?");
  }

  MatrixEntries readRows(int part, int parts) {
    const auto boundary = [&](int k) { return rows_ / parts * k + rows_ % parts * k / parts; };
    const std::int64_t first = boundary(part);
    const std::int64_t last = boundary(part + 1);
    MatrixEntries entries;
    entries.origin = file_.path();
    entries.rowCount = rows_;
    entries.columnCount = columns_;
    if (sparse_) {
      readSparseRows(first, last, entries);
    } else {
      readDenseRows(first, last, entries);
    }
    return entries;
  }

 private:
  static constexpr std::int64_t kDense = -1;

  /// PETSc writes its largest integer for a count that does not fit, and the rows then tell.
  std::int64_t readEntryCount() {
    const std::int64_t stated = integer();
    if (stated != INT32_MAX && stated != INT64_MAX) {
      return within(stated, "number of entries", kDense, kMostStoredValues);
    }
    std::int64_t total = 0;
    for (std::int64_t row = 0; row < rows_; ++row) {
      total += integer("length of a row", 0, kMostStoredValues - total);
    }
    return total;
  }

  void readSparseRows(std::int64_t first, std::int64_t last, MatrixEntries& entries) {
    std::int64_t before = 0;
    std::int64_t total = 0;
    seek(lengthsAt_);
    for (std::int64_t row = 0; row < rows_; ++row) {
      const std::int64_t length = integer("length of a row", 0, stored_ - total);
      total += length;
      if (row < first) before = total;
      if (row >= first && row < last) entries.rows.insert(entries.rows.end(), length, row);
    }
    if (total != stored_) fail(concat("the rows have ", total, " entries, not ", stored_));
    entries.columns.resize(entries.rows.size());
    entries.values.resize(entries.rows.size());
    seek(indicesAt_ + before * width_);
    for (PetscInt& column : entries.columns) column = integer("column index", 0, columns_ - 1);
    seek(valuesAt_ + before * kRealBytes);
    for (PetscScalar& value : entries.values) value = real();
  }

  void readDenseRows(std::int64_t first, std::int64_t last, MatrixEntries& entries) {
    seek(valuesAt_ + first * columns_ * kRealBytes);
    for (std::int64_t row = first; row < last; ++row) {
      for (std::int64_t column = 0; column < columns_; ++column) {
        if (const PetscScalar value = real(); value != 0) entries.add(row, column, value);
      }
    }
  }

  [[noreturn]] void fail(const std::string& message) const {
    throw Error(concat(file_.path(), ": byte ", latest_, ": ", message));
  }

  void seek(std::int64_t offset) {
    // Some file systems refuse to seek far past the end.
    if (!file_.isPacked() && offset > file_.sizeOnDisk()) failTruncated();
    file_.seek(offset_ = offset);
  }

  [[noreturn]] void failTruncated() const {
    throw Error(concat(file_.path(), ": the file is shorter than its header says; it is ",
                       "truncated, or its values are not double precision"));
  }

  std::uint64_t word(int width) {
    std::array<char, 8> bytes{};
    if (file_.read(bytes.data(), width) < static_cast<std::size_t>(width)) failTruncated();
    latest_ = std::exchange(offset_, offset_ + width);
    return fromBigEndian(bytes.data(), width);
  }

  std::int64_t integer() {
    const std::uint64_t bits = word(width_);
    return width_ == 4 ? static_cast<std::int32_t>(bits) : static_cast<std::int64_t>(bits);
  }

  std::int64_t integer(const char* what, std::int64_t least, std::int64_t most) {
    return within(integer(), what, least, most);
  }

  std::int64_t within(std::int64_t value, const char* what, std::int64_t least,
                      std::int64_t most) const {
    if (value >= least && value <= most) return value;
    fail(concat("the ", what, " must be from ", least, " to ", most, ", not ", value));
  }

  PetscScalar real() {
    const std::uint64_t bits = word(kRealBytes);
    double value = 0;
    std::memcpy(&value, &bits, sizeof value);
    if (!std::isfinite(value)) fail("the value is not a finite number");
    return value;
  }

  InputFile& file_;
  int width_;
  PetscObjectKind kind_;
  bool sparse_;
  std::int64_t rows_, columns_, stored_;
  std::int64_t lengthsAt_, indicesAt_, valuesAt_;
  std::int64_t offset_ = 0;
  std::int64_t latest_ = 0;  ///< where the last word read began
};

}  // namespace

bool isPetscBinary(const std::string& path) {
  InputFile file(path);
  return integerWidthAt(file, 0) > 0;
}

MatrixEntries readPetscBinary(const std::string& path, PetscObjectKind kind, int part, int parts) {
  InputFile file(path);
  for (std::int64_t start = 0; const int width = integerWidthAt(file, start);) {
    StoredObject object(file, start, width);
    object.requireRealDoubles();
    if (object.kind() == kind) return object.readRows(part, parts);
    start = object.end();
  }
  throw Error(concat(path, ": this PETSc binary file holds no ",
                     kind == PetscObjectKind::kMatrix ? "matrix" : "vector"));
}

void writePetscBinary(std::ostream& out, PetscObjectKind kind, PetscInt rows, PetscInt columns,
                      const PetscScalar* values) {
  const auto put = [&out](std::int64_t value) { putBigEndian(out, value, sizeof(PetscInt)); };
  const std::int64_t count = std::int64_t{rows} * columns;
  put(kind == PetscObjectKind::kMatrix ? MAT_FILE_CLASSID : VEC_FILE_CLASSID);
  put(rows);
  if (kind == PetscObjectKind::kMatrix) {
    // The sparse layout, which every matrix type can load.
    put(columns);
    put(count);
    for (PetscInt row = 0; row < rows; ++row) put(columns);
    for (std::int64_t i = 0; i < count; ++i) put(i % columns);
  }
  for (std::int64_t i = 0; i < count; ++i) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &values[i], sizeof bits);
    putBigEndian(out, bits, kRealBytes);
  }
}

}  // namespace a2gd
