#include "io/csv/csv_columns.hpp"

#include <algorithm>
#include <map>

#include "support/error.hpp"

namespace a2gd {
namespace {

using ColumnRole = CsvColumn::Role;

/// A name takes precedence over a number, and an exact name over one in another case.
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

  std::string known;
  for (std::size_t i = 0; i < names.size() && i < 12; ++i) known += ", " + excerpt(names[i]);
  throw Error(concat(option, ' ', wanted, ": ", sample.path(), " has no such column; it has 1 to ",
                     sample.width(), known, names.size() > 12 ? ", ..." : ""));
}

bool trainingFileHasHeader(const CsvSample& sample, const ReadOptions& options) {
  if (options.header) return *options.header;
  std::vector<std::string> given = options.ignoredColumns;
  given.insert(given.end(), options.categoricalColumns.begin(), options.categoricalColumns.end());
  if (options.labelColumn) given.push_back(*options.labelColumn);
  if (!std::all_of(given.begin(), given.end(), parseInteger)) return true;

  const auto& ignored = options.ignoredColumns;
  std::size_t label = sample.width();
  while (label > 1 && std::count(ignored.begin(), ignored.end(), std::to_string(label))) --label;
  return sample.startsWithHeader(
      options.labelColumn ? findColumn(sample, {}, "-label", *options.labelColumn) : label - 1);
}

/// The fields of the first record that bear the names of the columns.
FieldMap matchNames(const CsvSample& sample, const std::vector<CsvColumn>& columns) {
  std::multimap<std::string, std::size_t> fields;
  for (std::size_t i = 0; i < sample.width(); ++i) {
    const std::string& name = sample.firstRecord()[i];
    fields.emplace(foldCase(name.substr(i == 0 && name.substr(0, 2) == "# " ? 2 : 0)), i);
  }
  FieldMap map(columns.size());
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const auto [first, last] = fields.equal_range(foldCase(columns[i].name));
    if (columns[i].name.empty() || first == last) continue;
    map[i] = first->second;
    fields.erase(first);
  }
  // A column that has no name in either file is known by its place.
  const bool anyMatch =
      std::any_of(map.begin(), map.end(), [](auto& field) { return field.has_value(); });
  for (std::size_t i = 0; anyMatch && columns.size() == sample.width() && i < columns.size(); ++i) {
    if (columns[i].name.empty() && sample.firstRecord()[i].empty()) map[i] = i;
  }
  return map;
}

FieldMap matchPositions(const CsvSample& sample, const std::vector<CsvColumn>& columns) {
  const bool labeled = sample.width() == columns.size();
  if (!labeled && sample.width() + 1 != columns.size()) {
    throw Error(concat(sample.path(), " has ", sample.width(), " columns, but the model needs ",
                       columns.size(),
                       ", or one fewer without the label; other columns can only be "
                       "matched by name, when both files have a header"));
  }
  FieldMap map;
  std::size_t field = 0;
  for (const CsvColumn& column : columns) {
    map.emplace_back();
    if (labeled || column.role != ColumnRole::Label) map.back() = field++;
  }
  return map;
}

/// Whether the first record has words, none of which the model could read as data.
bool contradictsModel(const CsvSample& sample, const std::vector<CsvColumn>& columns,
                      const FieldMap& map) {
  std::size_t foreign = 0;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (!map[i] || !columns[i].isFeature()) continue;
    const std::string& field = sample.firstRecord()[*map[i]];
    const auto& known = columns[i].categories;
    if (looksNumeric(field) || std::count(known.begin(), known.end(), field)) return false;
    foreign += !sample.dialect().isMissing(field);
  }
  return foreign > 0;
}

}  // namespace

std::string columnTitle(const std::vector<CsvColumn>& columns, std::size_t index) {
  return columns[index].name.empty() ? std::to_string(index + 1) : excerpt(columns[index].name);
}

std::vector<CsvColumn> planColumns(CsvSample& sample, const ReadOptions& options,
                                   std::vector<bool>& forced) {
  std::vector<std::string> names;
  if (trainingFileHasHeader(sample, options)) names = sample.takeHeader();
  std::vector<CsvColumn> columns(sample.width());
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (!names.empty()) columns[i].name = names[i];
    if (!sample.isNumericColumn(i)) columns[i].role = ColumnRole::OneHot;
    // R and pandas write row names as a first column without a name.
    const bool rowNames = i == 0 && !names.empty();
    if (columns[i].name.empty() && (rowNames || sample.isBlankColumn(i))) {
      columns[i].role = ColumnRole::Ignored;
    }
  }
  forced.assign(columns.size(), false);
  for (const std::string& wanted : options.categoricalColumns) {
    const std::size_t index = findColumn(sample, names, "-categorical", wanted);
    columns[index].role = ColumnRole::OneHot;
    forced[index] = true;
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
  return columns;
}

FieldMap matchColumns(CsvSample& sample, const ReadOptions& options,
                      const std::vector<CsvColumn>& columns) {
  FieldMap map = matchNames(sample, columns);
  std::size_t named = 0;
  std::size_t namedInWords = 0;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const auto& known = columns[i].categories;
    if (!map[i] || !columns[i].isFeature()) continue;
    ++named;
    namedInWords += !columns[i].name.empty() && !looksNumeric(columns[i].name) &&
                    std::count(known.begin(), known.end(), columns[i].name) == 0;
  }
  const std::size_t features =
      std::count_if(columns.begin(), columns.end(), [](auto& each) { return each.isFeature(); });
  const bool byName = named > 0 && options.header.value_or(namedInWords > 0 || named == features);
  if (!byName) map = matchPositions(sample, columns);
  if (byName || options.header.value_or(contradictsModel(sample, columns, map)))
    sample.takeHeader();

  std::vector<std::size_t> measured;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (columns[i].role == ColumnRole::Label && options.ignoreLabels) map[i].reset();
    if (columns[i].role == ColumnRole::Numeric && map[i]) measured.push_back(*map[i]);
  }
  sample.findDecimalMark(measured, options.decimalMark);
  return map;
}

}  // namespace a2gd
