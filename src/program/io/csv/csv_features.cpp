#include "io/csv/csv_features.hpp"

#include <algorithm>
#include <unordered_map>

#include "io/class_labels.hpp"
#include "io/csv/csv_rows.hpp"
#include "support/collective.hpp"

namespace a2gd {
namespace {

class CsvRowEncoder {
 public:
  CsvRowEncoder(const CsvTable& table, const DataSchema& schema)
      : table_(table),
        columns_(schema.columns),
        letterCase_(schema.letterCase),
        codes_(columns_.size()) {
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      FeatureIndex code = 0;
      for (const std::string& name : columns_[i].categories) {
        codes_[i].exact.emplace(name, code);
        codes_[i].byKey.emplace(caseKey(name, letterCase_), code++);
      }
      bareIsSafe_.push_back(goesWithoutSaying(columns_[i].unit, 2));
    }
  }

  void addFeatures(const CsvRowReader& row, LabeledRows& rows) {
    FeatureIndex feature = 0;
    for (std::size_t i = 0; i < columns_.size(); feature += columns_[i++].featureCount()) {
      const CsvColumn& column = columns_[i];
      if (!column.isFeature()) continue;
      if (column.role == CsvColumn::Role::Numeric) {
        rows.add(feature, row[i].empty() ? NAN : number(row, i));
        continue;
      }
      const std::optional<FeatureIndex> code =
          table_.fields[i] ? category(row[i], i) : std::nullopt;
      if (column.role == CsvColumn::Role::Ordinal) {
        rows.add(feature, code ? static_cast<double>(*code) : NAN);
      } else if (code) {
        rows.add(feature + *code, 1);
      }
    }
  }

  std::int64_t unseen() const { return unseen_; }

 private:
  struct Codes {
    std::unordered_map<std::string_view, FeatureIndex> exact;
    std::unordered_map<std::string, FeatureIndex> byKey;
  };

  double number(const CsvRowReader& row, std::size_t column) const {
    const std::optional<double> plain = parseReal(row[column], table_.dialect.numbers.decimalMark);
    if (plain && bareIsSafe_[column] && std::abs(*plain) <= kLargestFeatureValue) return *plain;

    const auto fail = [&](const std::string& cause) {
      row.source().fail(concat(excerpt(row[column]), " in the numeric column ",
                               columnTitle(columns_, column), cause));
    };
    const std::optional<Quantity> quantity = asQuantity(row[column]);
    if (!quantity) fail(" is not a finite number; see -missing, -categorical and -ignore");
    const std::optional<double> value = table_.dialect.numbers.parse(quantity->number);
    if (!value) fail(" has the other decimal mark; see -decimal");
    if (std::abs(*value) > kLargestFeatureValue) fail(concat(" is beyond ", kLargestFeatureValue));

    const std::string unit = quantity->unit();
    const std::string& usual = columns_[column].unit;
    const bool fits = unit.empty()    ? goesWithoutSaying(usual, *value)
                      : usual.empty() ? isPlainUnit(unit)
                                      : sameUnit(unit, usual);
    if (!fits) {
      const auto spelled = [](auto& each) {
        return each.empty() ? "no unit" : "the unit " + excerpt(each);
      };
      fail(concat(" has ", spelled(unit), ", but the column has ", spelled(usual),
                  "; convert mixed units to one, or see -categorical and -ignore"));
    }
    return *value;
  }

  std::optional<FeatureIndex> category(std::string_view field, std::size_t column) {
    const Codes& codes = codes_[column];
    if (const auto found = codes.exact.find(field); found != codes.exact.end())
      return found->second;
    const auto found =
        codes.byKey.find(caseKey(categoryName(field, table_.dialect.numbers), letterCase_));
    if (found != codes.byKey.end()) return found->second;
    unseen_ += !field.empty();
    return std::nullopt;
  }

  const CsvTable& table_;
  const std::vector<CsvColumn>& columns_;
  LetterCase letterCase_;
  std::vector<Codes> codes_;
  std::vector<char> bareIsSafe_;
  std::int64_t unseen_ = 0;
};

/// Notes the columns with missing values. Returns what to warn of, if they cost many rows.
std::string accountForGaps(MPI_Comm comm, std::vector<std::int64_t> gaps, bool training,
                           DataSet& data) {
  allReduceInPlace(comm, gaps.data(), static_cast<int>(gaps.size()));
  std::multimap<std::int64_t, std::string, std::greater<>> worstFirst;
  bool imputingHelps = false;
  for (std::size_t i = 0; i < gaps.size(); ++i) {
    if (gaps[i] == 0) continue;
    worstFirst.emplace(gaps[i], columnTitle(data.schema.columns, i));
    imputingHelps |= !data.schema.impute && data.schema.columns[i].isFeature();
  }
  if (worstFirst.empty()) return "";
  std::vector<std::string> columns;
  for (const auto& [count, title] : worstFirst) columns.push_back(concat(title, " (", count, ')'));
  data.notes.push_back(concat("columns with missing values", data.schema.impute ? ", imputed" : "",
                              " (rows): ", listed(columns)));

  const auto dropped = allReduce(comm, static_cast<std::int64_t>(data.dropped.size()));
  const std::int64_t all = dropped + allReduce(comm, data.rows.size());
  if (10 * dropped <= all) return "";
  return concat(dropped, " of ", all, training ? " rows are dropped" : " rows get no prediction",
                " for missing values in column ", listed(columns),
                imputingHelps
                    ? "; keep them with -missing_values impute, or leave columns out with -ignore"
                    : "");
}

}  // namespace

void encodeRows(MPI_Comm comm, const CsvTable& table, const ReadOptions& options, bool training,
                DataSet& data) {
  const std::vector<CsvColumn>& columns = data.schema.columns;
  std::size_t label = 0;
  while (columns[label].role != CsvColumn::Role::Label) ++label;
  CsvRowReader row(comm, table, data.schema, training);
  CsvRowEncoder encoder(table, data.schema);
  LabelReader labels(
      row.source(), options, training ? std::vector<std::string>() : data.schema.classes,
      concat(" (column ", columnTitle(columns, label), " is the label; see -label)"));
  collectively(comm, [&] {
    while (!labels.sawTooMany() && row.next()) {
      if (!row.isKept()) {
        data.dropped.push_back(data.rows.size());
        continue;
      }
      encoder.addFeatures(row, data.rows);
      data.rows.closeRow(row[label].empty() ? kNoClass : labels.read(row[label]));
      data.rows.anticipate(row.source().bytesRead(), row.source().expectedBytes());
    }
  });

  row.report(comm, data);
  const std::string loss = accountForGaps(comm, row.gaps(), training, data);
  if (!loss.empty()) {
    data.warnings.push_back(table.path + ": " + loss);
    if (allReduce(comm, data.rows.size()) == 0) throw Error(data.warnings.back());
    labels.addAdvice("; " + loss);
  }
  labels.finish(comm, data);
  const std::int64_t unseen = allReduce(comm, encoder.unseen());
  if (unseen > 0) data.notes.push_back(concat("fields with an unseen category: ", unseen));
}

}  // namespace a2gd
