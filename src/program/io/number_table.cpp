#include "io/number_table.hpp"

#include <algorithm>
#include <numeric>

#include "io/csv/csv_records.hpp"
#include "io/csv/csv_sample.hpp"
#include "support/collective.hpp"

namespace a2gd {
namespace {

constexpr int kMostTitleLines = 1000;

struct TableLayout {
  CsvDialect dialect;
  bool betweenBlanks = false;   ///< for BlankSeparatedRecords, and otherwise for CsvRecords
  std::size_t firstColumn = 0;  ///< 1 where the rows have names
};

/// CsvRecords for fields between blanks, with comments as NumPy and MATLAB write them.
class BlankSeparatedRecords {
 public:
  BlankSeparatedRecords(const std::string& path, const CsvSyntax& syntax) : source_(path) {
    for (std::string_view line; source_.mark() < syntax.linesBeforeRows && source_.next(line);)
      continue;
  }

  void keepShare(MPI_Comm comm) {
    collectively(comm, [&] { source_.keepShare(rankOf(comm), sizeOf(comm)); });
  }

  bool next() {
    fields_.clear();
    while (fields_.empty() && source_.next(line_)) {
      std::string_view rest = line_;
      for (auto word = takeWord(rest); !word.empty() && word[0] != '#' && word[0] != '%';
           word = takeWord(rest)) {
        fields_.push_back(word);
      }
    }
    return !fields_.empty();
  }

  std::string_view line() const { return line_; }
  const std::vector<std::string_view>& fields() const { return fields_; }
  const TextSource& source() const { return source_; }

 private:
  TextSource source_;
  std::string_view line_;
  std::vector<std::string_view> fields_;
};

/// Whether the fields are mostly words. A failed computation's NaN is data, and so an error.
template <class Fields>
bool isMostlyWords(const Fields& fields) {
  const std::vector<std::string> missing = ReadOptions().missing;
  std::ptrdiff_t surplus = 0;
  for (const std::string_view field : fields) {
    if (field.empty()) continue;
    const bool value = looksNumeric(field) || field == "inf" || field == "Inf" || field == "-inf" ||
                       field == "-Inf" || std::count(missing.begin(), missing.end(), field) > 0;
    surplus += value ? -1 : 1;
  }
  return surplus > 0;
}

/// Nothing if the first line of data calls for the CSV reader.
std::optional<TableLayout> blankSeparatedLayout(const std::string& path) {
  BlankSeparatedRecords records(path, {});
  for (int count = 0; count < kMostTitleLines && records.next(); ++count) {
    const std::string_view line = records.line();
    const std::string_view& last = records.fields().back();
    const std::string_view data = line.substr(0, last.data() + last.size() - line.data());
    const auto has = [data](const char* any) { return data.find_first_of(any) != data.npos; };
    if (has("0123456789") && (has(",;|\"") || (has("\t") && !has(" ")))) break;
    if (isMostlyWords(records.fields())) continue;
    TableLayout layout;
    layout.betweenBlanks = true;
    layout.dialect.width = records.fields().size();
    layout.dialect.linesBeforeRows = records.source().lineNumber() - 1;
    return layout;
  }
  return std::nullopt;
}

/// Whether the fields from `first` on are 0, 1, 2, ..., as pandas names columns that have no names.
bool countsFromZero(const std::vector<std::string>& fields, std::size_t first) {
  for (std::size_t i = first; i < fields.size(); ++i) {
    if (fields[i] != std::to_string(i - first)) return false;
  }
  return true;
}

TableLayout csvLayout(const std::string& path) {
  CsvSample sample(path, ReadOptions(), {});
  const std::vector<std::string>& first = sample.firstRecord();
  if (countsFromZero(first, 0) && (first.size() > 3 || sample.startsWithNumberedColumns())) {
    throw Error::at(path, sample.dialect().linesBeforeRows + 1,
                    "0, 1, 2, ... could be a header or a row: remove it, or write its 0 as 0.0");
  }
  const bool unnamedFirst = first.size() > 1 && first[0].empty();
  const bool header = isMostlyWords(first) || (unnamedFirst && countsFromZero(first, 1));
  const std::size_t firstColumn = header && unnamedFirst ? 1 : 0;
  if (header) sample.takeHeader();
  std::vector<std::size_t> columns(sample.width() - firstColumn);
  std::iota(columns.begin(), columns.end(), firstColumn);
  sample.findDecimalMark(columns, std::nullopt);
  return {sample.dialect(), false, firstColumn};
}

template <class Records>
void addTableRow(const Records& records, const TableLayout& layout, MatrixEntries& entries) {
  const std::vector<std::string_view>& fields = records.fields();
  const std::size_t width = layout.dialect.width;
  const auto isFilled = [](std::string_view field) { return !field.empty(); };
  if (fields.size() < width || std::any_of(fields.begin() + width, fields.end(), isFilled)) {
    records.source().fail(concat("this row has ", fields.size(), " fields, not ", width));
  }
  if (entries.rowCount == MatrixEntries::kLargestDimension) records.source().fail("too many rows");
  for (std::size_t j = layout.firstColumn; j < width; ++j) {
    const std::optional<double> value = layout.dialect.numbers.parse(fields[j]);
    if (!value) {
      records.source().fail(
          concat(excerpt(fields[j]), " in column ", j + 1, " is not a finite number"));
    }
    if (*value != 0) entries.add(entries.rowCount, j - layout.firstColumn, *value);
  }
  ++entries.rowCount;
}

/// Numbers this rank's rows from 0.
template <class Records>
MatrixEntries readTableShare(MPI_Comm comm, const std::string& path, const TableLayout& layout) {
  std::unique_ptr<Records> records;
  collectively(comm, [&] { records = std::make_unique<Records>(path, layout.dialect); });
  records->keepShare(comm);
  MatrixEntries entries;
  collectively(comm, [&] {
    while (records->next()) addTableRow(*records, layout, entries);
  });
  return entries;
}

}  // namespace

MatrixEntries readNumberTable(MPI_Comm comm, const std::string& path) {
  TableLayout layout;
  collectively(comm, [&] {
    const std::optional<TableLayout> blankSeparated = blankSeparatedLayout(path);
    layout = blankSeparated ? *blankSeparated : csvLayout(path);
  });
  MatrixEntries entries = layout.betweenBlanks
                              ? readTableShare<BlankSeparatedRecords>(comm, path, layout)
                              : readTableShare<CsvRecords>(comm, path, layout);

  const std::int64_t own = entries.rowCount;
  const std::int64_t total = allReduce(comm, own);
  if (total == 0) throw Error(path + " has no rows of numbers");
  if (total > MatrixEntries::kLargestDimension) throw Error(path + " has too many rows");
  std::int64_t rowsSoFar = 0;
  checkMpi(MPI_Scan(&own, &rowsSoFar, 1, MPI_INT64_T, MPI_SUM, comm));
  for (PetscInt& row : entries.rows) row += rowsSoFar - own;
  entries.origin = path;
  entries.rowCount = total;
  entries.columnCount = layout.dialect.width - layout.firstColumn;
  return entries;
}

void writeNumberTable(std::ostream& out, char separator, PetscInt rows, PetscInt columns,
                      const PetscScalar* values) {
  for (PetscInt i = 0; i < rows; ++i) {
    for (PetscInt j = 1; j <= columns; ++j) {
      out << formatReal(*values++) << (j < columns ? separator : '\n');
    }
  }
}

}  // namespace a2gd
