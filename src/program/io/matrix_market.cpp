#include "io/matrix_market.hpp"

#include <algorithm>
#include <array>
#include <cctype>

#include "io/numbers.hpp"
#include "io/text_source.hpp"
#include "support/collective.hpp"

namespace a2gd {
namespace {

std::string takeKeyword(std::string_view& line) {
  std::string word(takeWord(line));
  for (char& c : word) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return word;
}

/// Skips blank lines, and removes the banner's first word from the line that it stops at.
bool takeBanner(TextSource& source, std::string_view& line) {
  while (source.next(line)) {
    const std::string word = takeKeyword(line);
    if (!word.empty()) return word == "%%matrixmarket" || word == "%matrixmarket";
  }
  return false;
}

class MatrixMarketReader {
 public:
  /// Reads the header and this rank's lines, without communication.
  MatrixMarketReader(const std::string& path, int part, int parts) : source_(path) {
    readBanner();
    readSize();
    source_.keepShare(part, parts);
    for (std::string_view line; nextData(line); ++listed_) {
      if (dense_) {
        denseValues_.push_back(takeValue(line));
      } else {
        readEntry(line);
      }
      requireEnd(line);
    }
  }

  /// Checks what only all ranks together can know.
  MatrixEntries finish(MPI_Comm comm) {
    std::array<std::int64_t, 3> totals{listed_, below_, above_};
    allReduceInPlace(comm, totals.data(), totals.size());
    if (totals[0] != declared_) {
      throw Error(concat(entries_.origin, ": the size line calls for ", declared_,
                         " entries, but the file has ", totals[0],
                         totals[0] < declared_ ? "; is it truncated?" : ""));
    }
    if (mirror_ != 0 && totals[1] > 0 && totals[2] > 0) {
      throw Error::at(source_.path(), bannerLine_,
                      "symmetric storage lists one triangle, but there are entries on both sides "
                      "of the diagonal; if the whole matrix is listed, declare it 'general'");
    }
    if (dense_) {
      std::int64_t listedSoFar = 0;
      checkMpi(MPI_Scan(&listed_, &listedSoFar, 1, MPI_INT64_T, MPI_SUM, comm));
      placeDenseValues(listedSoFar - listed_);
    }
    return std::move(entries_);
  }

 private:
  bool nextData(std::string_view& line) {
    while (source_.next(line)) {
      line = trimmed(line);
      if (!line.empty() && line.front() != '%') return true;
    }
    return false;
  }

  void requireEnd(std::string_view rest) const {
    const std::string_view word = takeWord(rest);
    if (word.empty() || word.front() == '%') return;
    source_.fail(concat("unexpected ", excerpt(word), " at the end of the line"));
  }

  std::string takeOneOf(std::string_view& line, std::initializer_list<const char*> known) const {
    std::string word = takeKeyword(line);
    if (std::find(known.begin(), known.end(), word) != known.end()) return word;
    std::string list;
    for (const char* each : known) list += concat(list.empty() ? "" : ", ", each);
    source_.fail(concat("the banner has ", word.empty() ? "nothing" : excerpt(word),
                        " where it needs one of: ", list));
  }

  void readBanner() {
    std::string_view line;
    if (!takeBanner(source_, line)) {
      source_.fail(concat("expected a banner such as '", kMatrixMarketBanner, '\''));
    }
    bannerLine_ = source_.lineNumber();
    takeOneOf(line, {"matrix"});
    dense_ = takeOneOf(line, {"coordinate", "array"}) == "array";
    const std::string field =
        takeOneOf(line, {"real", "double", "integer", "unsigned-integer", "pattern", "complex"});
    if (field == "complex") source_.fail("the matrix is complex; only real ones are supported");
    entries_.pattern = field == "pattern";
    if (entries_.pattern && dense_) source_.fail("an array cannot be a pattern");
    const std::string storage =
        takeOneOf(line, {"general", "symmetric", "hermitian", "skew-symmetric"});
    if (storage != "general") mirror_ = storage == "skew-symmetric" ? -1 : 1;
    entries_.symmetric = mirror_ > 0;
  }

  std::int64_t takeInteger(std::string_view& line, const char* what, std::int64_t least,
                           std::int64_t most) const {
    const std::string_view word = takeWord(line);
    if (word.empty()) source_.fail(concat("the line ends before the ", what));
    const std::optional<std::int64_t> value = parseInteger(word);
    if (value && *value >= least && *value <= most) return *value;
    source_.fail(concat("the ", what, " must be a whole number from ", least, " to ", most,
                        ", not ", excerpt(word)));
  }

  PetscScalar takeValue(std::string_view& line) const {
    const std::string_view word = takeWord(line);
    if (word.empty()) source_.fail("the line ends before the value");
    const std::optional<double> value = parseReal(word);
    if (!value) source_.fail(concat("the value ", excerpt(word), " is not a finite number"));
    return *value;
  }

  void readSize() {
    std::string_view line;
    if (!nextData(line)) source_.fail("the file ends before the size line");
    entries_.origin = concat(source_.path(), ':', source_.lineNumber());
    // An array's entries must be countable in 64 bits.
    const std::int64_t most =
        dense_ ? std::min<std::int64_t>(MatrixEntries::kLargestDimension, INT32_MAX)
               : MatrixEntries::kLargestDimension;
    const std::int64_t rows = takeInteger(line, "number of rows", 1, most);
    const std::int64_t columns = takeInteger(line, "number of columns", 1, most);
    if (mirror_ != 0 && rows != columns) {
      source_.fail(concat("the matrix is ", rows, " x ", columns,
                          ", not square, but its storage is symmetric"));
    }
    if (dense_) {
      declared_ = mirror_ == 0 ? rows * columns : rows * (rows + mirror_) / 2;
    } else {
      declared_ = takeInteger(line, "number of entries", 0, INT64_MAX);
    }
    requireEnd(line);
    entries_.rowCount = rows;
    entries_.columnCount = columns;
  }

  void readEntry(std::string_view& line) {
    const PetscInt row = takeInteger(line, "row index", 1, entries_.rowCount) - 1;
    const PetscInt column = takeInteger(line, "column index", 1, entries_.columnCount) - 1;
    below_ += row > column;
    above_ += row < column;
    store(row, column, entries_.pattern ? 1 : takeValue(line));
  }

  void store(PetscInt i, PetscInt j, PetscScalar value) {
    entries_.add(i, j, value);
    if (mirror_ != 0 && i != j) entries_.add(j, i, mirror_ * value);
  }

  /// An array lists its columns in turn; with symmetric storage, from the diagonal down.
  void placeDenseValues(std::int64_t listedBefore) {
    const auto top = [this](std::int64_t j) { return mirror_ == 0 ? 0 : j + (mirror_ < 0); };
    std::int64_t column = 0;
    std::int64_t row = top(0) + listedBefore;
    for (const PetscScalar value : denseValues_) {
      while (row >= entries_.rowCount) row += top(++column) - entries_.rowCount;
      if (value != 0) store(row, column, value);
      ++row;
    }
  }

  TextSource source_;
  MatrixEntries entries_;
  std::vector<PetscScalar> denseValues_;
  bool dense_ = false;
  int mirror_ = 0;  ///< the factor from an entry to its mirror image; 0 for general storage
  std::int64_t bannerLine_ = 0;
  std::int64_t declared_ = 0;
  std::int64_t listed_ = 0;
  std::int64_t below_ = 0;
  std::int64_t above_ = 0;
};

}  // namespace

bool hasMatrixMarketBanner(const std::string& path) {
  TextSource source(path);
  std::string_view line;
  return takeBanner(source, line);
}

MatrixEntries readMatrixMarket(MPI_Comm comm, const std::string& path) {
  std::unique_ptr<MatrixMarketReader> reader;
  collectively(comm, [&] {
    reader = std::make_unique<MatrixMarketReader>(path, rankOf(comm), sizeOf(comm));
  });
  return reader->finish(comm);
}

void writeMatrixMarket(std::ostream& out, PetscInt rows, PetscInt columns,
                       const PetscScalar* values) {
  out << "%%MatrixMarket matrix array real general\n" << rows << ' ' << columns << '\n';
  for (std::int64_t j = 0; j < columns; ++j) {
    for (std::int64_t i = 0; i < rows; ++i) out << formatReal(values[i * columns + j]) << '\n';
  }
}

}  // namespace a2gd
