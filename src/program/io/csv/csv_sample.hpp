// The first records of a CSV file, and what they tell of how it is written.
#pragma once

#include <string>
#include <vector>

#include "io/csv/arff_header.hpp"
#include "io/csv/csv_numbers.hpp"
#include "io/csv/csv_records.hpp"
#include "io/data_set.hpp"

namespace a2gd {

/// What is needed to read the rows of a file.
struct CsvDialect : CsvSyntax {
  NumberStyle numbers;
  std::vector<std::string> header;  ///< as written, if a row like it can only be a repeat
  std::size_t width = 0;            ///< fields in a row; any further ones must be empty
  std::vector<std::string> missing;

  bool isMissing(std::string_view field) const;
};

/// Every rank makes its own, and comes to the same conclusions. Not collective.
class CsvSample {
 public:
  /// Finds the delimiter and the width, and passes over titles.
  CsvSample(std::string path, const ReadOptions& options, const DataSchema& schema);

  const std::string& path() const { return path_; }
  const CsvDialect& dialect() const { return dialect_; }
  std::size_t width() const { return dialect_.width; }

  /// The first record after any titles.
  const std::vector<std::string>& firstRecord() const { return records_.front().fields; }

  /// Whether the first record names the columns, judging by the others.
  enum class Header { absent, doubtful, present };
  Header judgeHeader(std::size_t labelColumn) const;

  /// Whether the first record is 0, 1, 2, ..., as pandas names columns, and unlike the others: it
  /// starts with an unnamed index, or two of its whole numbers stand over fractions. The last name
  /// may be any.
  bool startsWithNumberedColumns() const;

  /// Whether the file says that the column holds categories.
  bool isNominal(std::size_t column) const {
    return arff_ && column < arff_->isNominal.size() && arff_->isNominal[column];
  }

  /// The first record, read as a header.
  std::vector<std::string> namesInFirstRecord() const;
  /// Sets the first record aside as the header, and returns it.
  std::vector<std::string> takeHeader();

  /// Whether the first record, under a header, has words over numbers and nothing that is data.
  bool startsWithUnits() const;
  /// Sets that record aside, and returns each column's unit, or "".
  std::vector<std::string> takeUnits();

  /// The column's fields, but for missing values.
  std::vector<std::string_view> fieldsOf(std::size_t column, std::size_t firstRow = 0) const;

  bool isBlankColumn(std::size_t column) const;
  /// The unit of a numeric column, perhaps ""; nothing for any other column.
  std::optional<std::string> unitOfColumn(std::size_t column, std::size_t firstRow = 0) const;
  /// Whether the first record's field is a number, with a word after it only if the later ones have
  /// one.
  bool startsWithNumber(std::size_t column) const;

  /// Fixes the decimal mark from these columns; throws if their numbers could be read either way.
  void findDecimalMark(const std::vector<std::size_t>& columns, std::optional<char> chosen);

  /// The dialect in words.
  std::string describe() const;

 private:
  static constexpr std::size_t kSampleRecords = 1000;

  struct Record {
    std::vector<std::string> fields;
    std::int64_t lastLine;
  };

  std::vector<Record> readRecords(char delimiter) const;
  std::size_t findDelimiter(const ReadOptions& options);
  void trySingleQuotes(const ReadOptions& options, std::size_t evenRecords);
  void skipTitles();
  bool headerOmitsRowNames() const;
  void settleWidth();
  bool startsWithNewCategory(std::size_t column) const;
  void dropFirstRecord();

  std::string path_;
  CsvDialect dialect_;
  std::vector<Record> records_;
  std::vector<std::string>
      repeatable_;  ///< the first record as written, if it can be no row of data too
  std::optional<ArffHeader> arff_;
  std::int64_t titleLines_ = 0;
  bool hasHeader_ = false;
  std::optional<std::int64_t> unitsLine_;
};

}  // namespace a2gd
