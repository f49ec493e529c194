#include "io/csv/csv_columns.hpp"

#include <algorithm>
#include <set>

#include "io/class_labels.hpp"
#include "io/csv/csv_units.hpp"
#include "support/error.hpp"

namespace a2gd {
namespace {

using ColumnRole = CsvColumn::Role;

bool trainingFileHasHeader(const CsvSample& sample, const ReadOptions& options, DataSet& data) {
  if (options.header) return *options.header;
  std::vector<std::string> given = options.ignoredColumns;
  given.insert(given.end(), options.categoricalColumns.begin(), options.categoricalColumns.end());
  if (options.labelColumn) given.push_back(*options.labelColumn);
  if (!std::all_of(given.begin(), given.end(), parseInteger)) return true;

  const auto& ignored = options.ignoredColumns;
  std::size_t label = sample.width();
  while (label > 1 && std::count(ignored.begin(), ignored.end(), std::to_string(label))) --label;
  const CsvSample::Header header = sample.judgeHeader(
      options.labelColumn ? findColumn(sample, {}, "-label", *options.labelColumn) : label - 1);
  if (header == CsvSample::Header::doubtful) {
    data.warnings.push_back(sample.path() +
                            ": the first row is taken as data, but may hold the columns' names; "
                            "give -header 1 if it does, or -header 0");
  }
  return header == CsvSample::Header::present;
}

/// Whether the labels are numbers, of at least two classes.
bool labelsAreNumbers(const CsvSample& sample, std::size_t column) {
  std::set<double> numbers;
  for (const std::string_view field : sample.fieldsOf(column)) {
    if (isGapMark(field)) continue;
    const std::optional<double> number = parseReal(canonicalLabel(field, ','));
    if (!number) return false;
    numbers.insert(*number);
  }
  return numbers.size() >= 2;
}

/// The columns as the sample alone shows them.
std::vector<CsvColumn> judgeColumns(CsvSample& sample, const std::vector<std::string>& names) {
  std::vector<std::string> units(sample.width());
  if (!names.empty() && sample.startsWithUnits()) units = sample.takeUnits();
  std::vector<CsvColumn> columns(sample.width());
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (!names.empty()) columns[i].name = names[i];
    const std::optional<std::string> unit = sample.unitOfColumn(i);
    if (!unit) columns[i].role = ColumnRole::OneHot;
    if (unit) columns[i].unit = unit->empty() ? units[i] : *unit;
    // R and pandas write row names as a first column without a name.
    const bool rowNames = i == 0 && !names.empty();
    if (columns[i].name.empty() && (rowNames || sample.isBlankColumn(i))) {
      columns[i].role = ColumnRole::Ignored;
    }
  }
  return columns;
}

}  // namespace

std::string columnTitle(const std::vector<CsvColumn>& columns, std::size_t index) {
  return columns[index].name.empty() ? std::to_string(index + 1) : excerpt(columns[index].name);
}

// A name takes precedence over a number, and an exact name over one in another case.
std::size_t findColumn(const CsvSample& sample, const std::vector<std::string>& names,
                       const char* option, const std::string& wanted) {
  auto found = std::find(names.begin(), names.end(), wanted);
  if (found == names.end()) {
    found = std::find_if(names.begin(), names.end(),
                         [&](const auto& name) { return foldCase(name) == foldCase(wanted); });
  }
  if (found != names.end() && std::count(names.begin(), names.end(), *found) > 1) {
    throw Error(concat(option, ' ', wanted, ": ", sample.path(),
                       " has several columns of that name; give a number"));
  }
  if (found != names.end()) return found - names.begin();
  const std::int64_t number = parseInteger(wanted).value_or(0);
  if (number >= 1 && static_cast<std::size_t>(number) <= sample.width()) return number - 1;

  std::vector<std::string> known{concat("1 to ", sample.width())};
  for (const std::string& name : names) known.push_back(excerpt(name));
  throw Error(concat(option, ' ', wanted, ": ", sample.path(), " has no such column; it has ",
                     listed(known)));
}

CsvTable planColumns(CsvSample& sample, const ReadOptions& options, DataSet& data,
                     std::vector<bool>& forced) {
  std::vector<std::string> names;
  if (trainingFileHasHeader(sample, options, data)) names = sample.takeHeader();
  std::vector<CsvColumn>& columns = data.schema.columns = judgeColumns(sample, names);
  forced.assign(columns.size(), false);
  for (const std::string& wanted : options.categoricalColumns)
    forced[findColumn(sample, names, "-categorical", wanted)] = true;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    forced[i] = forced[i] || sample.isNominal(i);
    if (forced[i]) columns[i].role = ColumnRole::OneHot;
  }
  for (const std::string& wanted : options.ignoredColumns) {
    columns[findColumn(sample, names, "-ignore", wanted)].role = ColumnRole::Ignored;
  }
  std::size_t label = columns.size() - 1;
  while (label > 0 && !columns[label].isFeature()) --label;
  if (options.labelColumn) label = findColumn(sample, names, "-label", *options.labelColumn);
  columns[label].role = ColumnRole::Label;

  std::vector<std::size_t> measured;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (columns[i].isFeature() && !forced[i]) measured.push_back(i);
  }
  if (std::none_of(columns.begin(), columns.end(), [](auto& each) { return each.isFeature(); })) {
    throw Error(concat(sample.path(), " has no column besides the label",
                       columns.size() == 1 ? "; is its -delimiter or -format another?" : ""));
  }
  sample.findDecimalMark(measured, options.decimalMark);
  FieldMap fields;
  for (std::size_t i = 0; i < columns.size(); ++i) fields.emplace_back(i);
  return {sample.path(), sample.dialect(), fields, labelsAreNumbers(sample, label)};
}

}  // namespace a2gd
