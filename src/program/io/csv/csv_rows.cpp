#include "io/csv/csv_rows.hpp"

#include <array>
#include <set>
#include <unordered_map>

#include "io/class_labels.hpp"
#include "io/csv/csv_records.hpp"
#include "support/exchange.hpp"

namespace a2gd {
namespace {

/// A rank's rows, checked for their width, with the fields addressed by column.
class CsvRowReader {
 public:
  CsvRowReader(MPI_Comm comm, const CsvTable& table, const std::vector<CsvColumn>& columns,
               bool labelsNeeded)
      : table_(table) {
    for (std::size_t i = 0; i < columns.size(); ++i) {
      const bool isLabel = columns[i].role == CsvColumn::Role::Label;
      if (table.fields[i] && (columns[i].isFeature() || (isLabel && labelsNeeded))) {
        needed_.push_back(*table.fields[i]);
      }
    }
    for (const std::string& word : table.dialect.missing) {
      startsMissing_[static_cast<unsigned char>(word[0])] = true;
    }
    collectively(comm, [&] {
      records_.emplace(table.path, table.dialect.delimiter, table.dialect.linesBeforeRows);
    });
    records_->keepShare(comm);
  }

  bool next() {
    if (!records_->next()) return false;
    const std::size_t width = table_.dialect.width;
    std::size_t count = records_->fields().size();
    while (count > width && records_->fields()[count - 1].empty()) --count;
    if (count != width) source().fail(concat("expected ", width, " fields, found ", count));
    return true;
  }

  bool isMissing(std::string_view field) const {
    return field.empty() || (startsMissing_[static_cast<unsigned char>(field[0])] &&
                             table_.dialect.isMissing(field));
  }

  bool isComplete() const {
    return std::none_of(needed_.begin(), needed_.end(),
                        [this](std::size_t field) { return isMissing(records_->fields()[field]); });
  }

  std::string_view operator[](std::size_t column) const {
    return records_->fields()[*table_.fields[column]];
  }

  const TextSource& source() const { return records_->source(); }

 private:
  const CsvTable& table_;
  std::optional<CsvRecords> records_;
  std::vector<std::size_t> needed_;
  std::array<bool, 256> startsMissing_{};
};

/// So that 1, 01 and 1.0 are one category, as after a trip through a spreadsheet, and a no-break
/// space is a space.
std::string categoryName(std::string_view field, const NumberStyle& numbers) {
  const std::optional<double> number = parseReal(field, numbers.decimalMark);
  const bool exact = number && std::abs(*number) < 1e15;
  if (exact) return formatReal(*number + 0.0);
  std::string name(field);
  for (std::size_t at = 0; (at = name.find("\u00a0", at)) != std::string::npos;)
    name.replace(at, 2, " ");
  return name;
}

void sortCategories(std::vector<std::string>& names) {
  sortAndDeduplicate(names);
  if (!std::all_of(names.begin(), names.end(), [](auto& name) { return parseReal(name); })) return;
  std::stable_sort(names.begin(), names.end(),
                   [](const auto& a, const auto& b) { return parseReal(a) < parseReal(b); });
}

class CsvRowEncoder {
 public:
  CsvRowEncoder(const CsvTable& table, const std::vector<CsvColumn>& columns)
      : table_(table), columns_(columns), codes_(columns.size()) {
    for (std::size_t i = 0; i < columns.size(); ++i) {
      for (const std::string& name : columns[i].categories)
        codes_[i].emplace(name, codes_[i].size());
    }
  }

  void addFeatures(const CsvRowReader& row, LabeledRows& rows) {
    FeatureIndex feature = 0;
    for (std::size_t i = 0; i < columns_.size(); feature += columns_[i++].featureCount()) {
      const CsvColumn& column = columns_[i];
      if (!column.isFeature()) continue;
      const bool present = table_.fields[i].has_value();
      if (column.role == CsvColumn::Role::Numeric) {
        rows.add(feature, present ? number(row, i) : column.mean);
        continue;
      }
      const std::optional<FeatureIndex> code = present ? category(row[i], i) : std::nullopt;
      if (column.role == CsvColumn::Role::Ordinal) {
        rows.add(feature, code ? *code : column.mean);
      } else if (code) {
        rows.add(feature + *code, 1);
      }
    }
  }

  std::int64_t unseen() const { return unseen_; }

 private:
  double number(const CsvRowReader& row, std::size_t column) const {
    const std::optional<double> value = table_.dialect.numbers.parse(row[column]);
    if (value && std::abs(*value) <= kLargestFeatureValue) return *value;
    row.source().fail(concat(
        excerpt(row[column]), " in the numeric column ", columnTitle(columns_, column),
        value                       ? concat(" is beyond ", kLargestFeatureValue)
        : looksNumeric(row[column]) ? " has the other decimal mark; see -decimal"
                                    : " is not a finite number; see -missing and -categorical"));
  }

  std::optional<FeatureIndex> category(std::string_view field, std::size_t column) {
    auto found = codes_[column].find(field);
    if (found == codes_[column].end()) {
      found = codes_[column].find(categoryName(field, table_.dialect.numbers));
    }
    if (found != codes_[column].end()) return found->second;
    ++unseen_;
    return std::nullopt;
  }

  const CsvTable& table_;
  const std::vector<CsvColumn>& columns_;
  std::vector<std::unordered_map<std::string_view, FeatureIndex>> codes_;
  std::int64_t unseen_ = 0;
};

}  // namespace

void surveyCategories(MPI_Comm comm, const CsvTable& table, const ReadOptions& options,
                      const std::vector<bool>& forced, std::vector<CsvColumn>& columns) {
  std::vector<std::size_t> open;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (columns[i].role == CsvColumn::Role::OneHot) open.push_back(i);
  }
  if (open.empty()) return;

  const auto most = static_cast<std::size_t>(options.maxCategories);
  std::vector<std::set<std::string, std::less<>>> seen(open.size());
  std::vector<std::int64_t> wordsLessNumbers(open.size());
  CsvRowReader row(comm, table, columns, true);
  collectively(comm, [&] {
    while (row.next()) {
      if (!row.isComplete()) continue;
      for (std::size_t k = 0; k < open.size(); ++k) {
        const std::string_view field = row[open[k]];
        const bool hasDigit = std::any_of(field.begin(), field.end(), isDigit);
        wordsLessNumbers[k] += hasDigit && looksNumeric(field) ? -1 : 1;
        if (seen[k].size() > most || seen[k].count(field) > 0) continue;
        seen[k].insert(categoryName(field, table.dialect.numbers));
      }
    }
  });

  allReduceInPlace(comm, wordsLessNumbers.data(), static_cast<int>(open.size()));
  for (std::size_t k = 0; k < open.size(); ++k) {
    CsvColumn& column = columns[open[k]];
    if (!forced[open[k]] && wordsLessNumbers[k] <= 0) {
      column.role = CsvColumn::Role::Numeric;
      continue;
    }
    if (options.ordinal) column.role = CsvColumn::Role::Ordinal;
    column.categories =
        joinEverywhere(comm, std::vector<std::string>(seen[k].begin(), seen[k].end()));
    sortCategories(column.categories);
    if (column.categories.size() > most) {
      throw Error(concat(table.path, ": column ", columnTitle(columns, open[k]), " has more than ",
                         most, " categories; leave it out with -ignore, or raise -max_categories"));
    }
  }
}

std::int64_t encodeRows(MPI_Comm comm, const CsvTable& table, const ReadOptions& options,
                        bool training, DataSet& data) {
  const std::vector<CsvColumn>& columns = data.schema.columns;
  std::size_t label = 0;
  while (columns[label].role != CsvColumn::Role::Label) ++label;
  CsvRowReader row(comm, table, columns, training);
  CsvRowEncoder encoder(table, columns);
  LabelReader labels(
      row.source(), options, training ? std::vector<std::string>() : data.schema.classes,
      concat(" (column ", columnTitle(columns, label), " is the label; see -label)"));
  std::string firstGap;
  collectively(comm, [&] {
    while (!labels.sawTooMany() && row.next()) {
      if (!row.isComplete()) {
        for (std::size_t i = 0; firstGap.empty(); ++i) {
          const bool needed =
              table.fields[i] && (columns[i].isFeature() || (training && i == label));
          if (needed && row.isMissing(row[i])) firstGap = columnTitle(columns, i);
        }
        data.dropped.push_back(data.rows.size());
        continue;
      }
      encoder.addFeatures(row, data.rows);
      const bool labeled = table.fields[label] && !row.isMissing(row[label]);
      data.rows.closeRow(labeled ? labels.read(row[label]) : kNoClass);
      data.rows.anticipate(row.source().bytesRead(), row.source().expectedBytes());
    }
  });
  const bool noneKept = allReduce(comm, data.rows.size()) == 0;
  collectively(comm, [&] {
    if (!noneKept || firstGap.empty()) return;
    throw Error(concat("every row of ", table.path, " has a missing value, the first in column ",
                       firstGap, training ? "; see -ignore" : ""));
  });
  labels.finish(comm, data);
  return allReduce(comm, encoder.unseen());
}

}  // namespace a2gd
