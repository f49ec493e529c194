// A rank's share of the rows of a CSV file.
#pragma once

#include <array>

#include "io/csv/csv_columns.hpp"
#include "io/csv/csv_records.hpp"
#include "io/csv/csv_units.hpp"

namespace a2gd {

/// Passes over repeats of the header, checks the width of each row, addresses its fields by column,
/// and finds its missing values.
class CsvRowReader {
 public:
  /// Collective.
  CsvRowReader(MPI_Comm comm, const CsvTable& table, const DataSchema& schema, bool training);

  bool next();

  /// Whether the row is of use: it has a label if training, and all its values unless imputing.
  bool isKept() const { return kept_; }

  /// Empty for a missing value. The column is the label or a feature, and the file has it.
  std::string_view operator[](std::size_t column) const { return values_[column]; }

  /// For each column, its missing values so far. Those of labels only count in training.
  const std::vector<std::int64_t>& gaps() const { return gaps_; }
  const TextSource& source() const { return records_->source(); }

  /// Tells of what was untidy in the rows that the ranks have read. Collective.
  void report(MPI_Comm comm, DataSet& data) const;

 private:
  struct Occurrences {
    std::int64_t count = 0;
    std::optional<std::int64_t> firstMark;
    void add(std::int64_t mark) {
      if (count++ == 0) firstMark = mark;
    }
  };

  bool nextRow();

  struct UsedColumn {
    std::size_t index;
    std::size_t field;
    bool hasGapMarks;
    bool counted;
    bool needed;
  };

  const CsvDialect& dialect_;
  std::optional<CsvRecords> records_;
  std::vector<UsedColumn> used_;
  std::array<bool, 256> startsMissing_{};
  std::vector<std::string_view> values_;
  std::vector<std::int64_t> gaps_;
  Occurrences repeats_, shortRows_;
  bool kept_ = false;
};

/// So that 1, 01 and 1.0 are one category, as after a trip through a spreadsheet, and a no-break
/// space is a space.
std::string categoryName(std::string_view field, const NumberStyle& numbers);

}  // namespace a2gd
