#include "io/csv/csv_reader.hpp"

#include <algorithm>
#include <cctype>

#include "io/csv/csv_categories.hpp"
#include "io/csv/csv_features.hpp"
#include "io/csv/csv_identifiers.hpp"
#include "io/csv/csv_matching.hpp"
#include "io/csv/csv_scaling.hpp"
#include "support/collective.hpp"

namespace a2gd {
namespace {

/// Adds the note "`lead` a, b, c" about the columns that pass the test, if there are any.
template <class Test>
void noteColumns(DataSet& data, const std::string& lead, Test test) {
  const std::vector<CsvColumn>& columns = data.schema.columns;
  std::vector<std::string> items;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (!test(i)) continue;
    const CsvColumn& column = columns[i];
    items.push_back(columnTitle(columns, i));
    if (!column.categories.empty()) {
      items.back() += concat(" (", column.categories.size(), ')');
    } else if (column.role == CsvColumn::Role::Numeric && !column.unit.empty()) {
      items.back() += " in " + excerpt(column.unit);
    }
  }
  if (!items.empty()) data.notes.push_back(lead + ' ' + listed(items));
}

void noteRoles(DataSet& data) {
  const std::vector<CsvColumn>& columns = data.schema.columns;
  const auto noteRole = [&](CsvColumn::Role role, const char* lead) {
    noteColumns(data, lead, [&](std::size_t i) { return columns[i].role == role; });
  };
  noteRole(CsvColumn::Role::Label, "label column:");
  noteRole(CsvColumn::Role::Ignored, "ignored columns:");
  noteColumns(data, "columns with units:", [&](std::size_t i) {
    return columns[i].role == CsvColumn::Role::Numeric && !columns[i].unit.empty();
  });
  noteRole(CsvColumn::Role::OneHot, "one-hot columns (categories):");
  noteRole(CsvColumn::Role::Ordinal, "ordinal columns (categories):");
}

void warnOfIdentifiers(const CsvSample& sample, const std::vector<bool>& forced, std::int64_t rows,
                       DataSet& data) {
  const std::vector<CsvColumn>& columns = data.schema.columns;
  std::vector<std::string> items;
  std::string argument;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const CsvColumn& column = columns[i];
    if (!column.isFeature() || forced[i]) continue;
    const bool numeric = column.role == CsvColumn::Role::Numeric;
    const char* const kind = numeric ? suspectNumbers(column.name, sample.fieldsOf(i))
                                     : suspectCategories(column.categories, rows);
    if (!kind) continue;
    items.push_back(concat("column ", columnTitle(columns, i), " looks like ", kind,
                           numeric ? "" : concat(" (", column.categories.size(), " categories)")));
    const bool typable = !column.name.empty() &&
                         std::all_of(column.name.begin(), column.name.end(),
                                     [](unsigned char c) { return std::isalnum(c) || c == '_'; });
    argument.append(argument.empty() ? "" : ",").append(typable ? column.name : concat(i + 1));
  }
  if (items.empty()) return;
  data.warnings.push_back(concat(sample.path(), ": ", listed(items),
                                 "; such columns seldom help with new rows, and -ignore ", argument,
                                 " leaves them out"));
}

}  // namespace

DataSet readTrainingCsv(MPI_Comm comm, const std::string& path, const ReadOptions& options) {
  DataSet data;
  data.schema.format = DataFormat::Csv;
  data.schema.missing = options.missing;
  data.schema.impute = options.impute.value_or(false);
  data.schema.letterCase = options.letterCase;
  std::optional<CsvSample> sample;
  CsvTable table;
  std::vector<bool> forced;
  collectively(comm, [&] {
    sample.emplace(path, options, data.schema);
    table = planColumns(*sample, options, data, forced);
  });
  data.notes.push_back(sample->describe());
  surveyCategories(comm, table, options, forced, data);
  noteRoles(data);
  encodeRows(comm, table, options, true, data);
  measureColumns(comm, options.standardize, data);
  scaleRows(data);
  warnOfIdentifiers(*sample, forced, allReduce(comm, data.rows.size()), data);
  return data;
}

DataSet readNewCsv(MPI_Comm comm, const std::string& path, const ReadOptions& options,
                   const DataSchema& schema) {
  DataSet data;
  data.schema = schema;
  data.schema.impute = options.impute.value_or(schema.impute);
  CsvTable table;
  collectively(comm, [&] {
    CsvSample sample(path, options, schema);
    table = matchColumns(sample, options, data);
    data.notes.insert(data.notes.begin(), sample.describe());
  });
  noteColumns(data, "columns that the model has and this file lacks:", [&](std::size_t i) {
    return schema.columns[i].isFeature() && !table.fields[i];
  });
  encodeRows(comm, table, options, false, data);
  scaleRows(data);
  return data;
}

}  // namespace a2gd
