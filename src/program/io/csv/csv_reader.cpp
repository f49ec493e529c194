#include "io/csv/csv_reader.hpp"

#include <algorithm>
#include <utility>

#include "io/csv/csv_rows.hpp"
#include "support/collective.hpp"

namespace a2gd {
namespace {

/// For each feature, its column if that is numeric or ordinal, and otherwise null.
std::vector<CsvColumn*> scaledColumnsOfFeatures(std::vector<CsvColumn>& columns) {
  std::vector<CsvColumn*> result;
  for (CsvColumn& column : columns) {
    result.insert(result.end(), column.featureCount(),
                  column.role == CsvColumn::Role::OneHot ? nullptr : &column);
  }
  return result;
}

/// For each feature, the mean over all rows of term(feature, value), zeros included.
template <class Term>
std::vector<double> featureMeans(MPI_Comm comm, const LabeledRows& rows, std::size_t count,
                                 Term term) {
  std::vector<double> sums(count);
  std::vector<std::int64_t> zeros(count, rows.size());
  for (std::int64_t k = 0; k < rows.nonzeros(); ++k) {
    sums[rows.features[k]] += term(rows.features[k], rows.values[k]);
    --zeros[rows.features[k]];
  }
  for (std::size_t i = 0; i < count; ++i) sums[i] += zeros[i] * term(i, 0);
  allReduceInPlace(comm, sums.data(), static_cast<int>(count));
  const auto total = static_cast<double>(allReduce(comm, rows.size()));
  for (double& sum : sums) sum /= total;
  return sums;
}

void measureColumns(MPI_Comm comm, bool standardize, DataSet& data) {
  const std::vector<CsvColumn*> columns = scaledColumnsOfFeatures(data.schema.columns);
  const std::vector<double> means = featureMeans(comm, data.rows, columns.size(),
                                                 [](std::size_t, double value) { return value; });
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (columns[i]) columns[i]->mean = means[i];
  }
  if (!standardize) return;
  const std::vector<double> variances = featureMeans(
      comm, data.rows, columns.size(),
      [&](std::size_t i, double value) { return (value - means[i]) * (value - means[i]); });
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (!columns[i]) continue;
    columns[i]->center = means[i];
    // A constant column deviates from its mean by rounding alone, which must not be magnified.
    const double deviation = std::sqrt(variances[i]);
    columns[i]->scale =
        deviation > 1e-10 * std::abs(means[i]) ? deviation : std::max(1.0, std::abs(means[i]));
  }
}

void scaleRows(DataSet& data) {
  const std::vector<CsvColumn*> columns = scaledColumnsOfFeatures(data.schema.columns);
  std::vector<FeatureIndex> scaled;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (columns[i] && (columns[i]->center != 0 || columns[i]->scale != 1)) scaled.push_back(i);
  }
  if (scaled.empty()) return;

  const LabeledRows raw = std::exchange(data.rows, {});
  data.rows.reserve(raw.size(), raw.nonzeros());
  for (std::int64_t row = 0; row < raw.size(); ++row) {
    std::int64_t k = raw.starts[row];
    const std::int64_t end = raw.starts[row + 1];
    for (const FeatureIndex feature : scaled) {
      for (; k < end && raw.features[k] < feature; ++k)
        data.rows.add(raw.features[k], raw.values[k]);
      const double value = k < end && raw.features[k] == feature ? raw.values[k++] : 0;
      data.rows.add(feature, (value - columns[feature]->center) / columns[feature]->scale);
    }
    for (; k < end; ++k) data.rows.add(raw.features[k], raw.values[k]);
    data.rows.closeRow(raw.classes[row]);
  }
}

/// Adds the note "`lead` a, b, c" about the columns that pass the test, if there are any.
template <class Test>
void noteColumns(DataSet& data, const std::string& lead, Test test) {
  constexpr std::size_t kMostListed = 12;
  const std::vector<CsvColumn>& columns = data.schema.columns;
  std::string list;
  std::size_t count = 0;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (!test(i) || ++count > kMostListed) continue;
    list += concat(count > 1 ? ", " : " ", columnTitle(columns, i));
    if (!columns[i].categories.empty()) list += concat(" (", columns[i].categories.size(), ')');
  }
  if (count > kMostListed) list += concat(" and ", count - kMostListed, " more");
  if (count > 0) data.notes.push_back(lead + list);
}

}  // namespace

DataSet readTrainingCsv(MPI_Comm comm, const std::string& path, const ReadOptions& options) {
  DataSet data;
  data.schema.format = DataFormat::Csv;
  data.schema.missing = options.missing;
  std::vector<CsvColumn>& columns = data.schema.columns;
  CsvTable table{path, {}, {}};
  std::vector<bool> forced;
  collectively(comm, [&] {
    CsvSample sample(path, options, options.missing);
    columns = planColumns(sample, options, forced);
    table.dialect = sample.dialect();
    data.notes.push_back(sample.describe());
  });
  for (std::size_t i = 0; i < columns.size(); ++i) table.fields.emplace_back(i);

  surveyCategories(comm, table, options, forced, columns);
  encodeRows(comm, table, options, true, data);
  measureColumns(comm, options.standardize, data);
  scaleRows(data);

  const auto noteRole = [&](CsvColumn::Role role, const char* lead) {
    noteColumns(data, lead, [&](std::size_t i) { return columns[i].role == role; });
  };
  noteRole(CsvColumn::Role::Label, "label column:");
  noteRole(CsvColumn::Role::Ignored, "ignored columns:");
  noteRole(CsvColumn::Role::OneHot, "one-hot columns (categories):");
  noteRole(CsvColumn::Role::Ordinal, "ordinal columns (categories):");
  return data;
}

DataSet readNewCsv(MPI_Comm comm, const std::string& path, const ReadOptions& options,
                   const DataSchema& schema) {
  DataSet data;
  data.schema = schema;
  CsvTable table{path, {}, {}};
  collectively(comm, [&] {
    CsvSample sample(path, options, schema.missing);
    table.fields = matchColumns(sample, options, schema.columns);
    table.dialect = sample.dialect();
    data.notes.push_back(sample.describe());
  });
  const std::int64_t unseen = encodeRows(comm, table, options, false, data);
  scaleRows(data);

  noteColumns(data, "columns that the model has and this file lacks:", [&](std::size_t i) {
    return schema.columns[i].isFeature() && !table.fields[i];
  });
  if (unseen > 0) data.notes.push_back(concat("fields with an unseen category: ", unseen));
  return data;
}

}  // namespace a2gd
