#include "io/csv/csv_scaling.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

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

/// For each feature, the mean over all rows of term(feature, value), zeros included, where that is
/// not NaN.
template <class Term>
std::vector<double> featureMeans(MPI_Comm comm, const LabeledRows& rows, std::size_t count,
                                 Term term) {
  std::vector<double> sums(count);
  std::vector<std::int64_t> zeros(count, rows.size());
  std::vector<std::int64_t> terms(count, rows.size());
  for (std::int64_t k = 0; k < rows.nonzeros(); ++k) {
    const double value = term(rows.features[k], rows.values[k]);
    if (std::isnan(value)) {
      --terms[rows.features[k]];
    } else {
      sums[rows.features[k]] += value;
    }
    --zeros[rows.features[k]];
  }
  for (std::size_t i = 0; i < count; ++i) sums[i] += zeros[i] * term(i, 0);
  allReduceInPlace(comm, sums.data(), static_cast<int>(count));
  allReduceInPlace(comm, terms.data(), static_cast<int>(count));
  for (std::size_t i = 0; i < count; ++i) sums[i] /= std::max<double>(terms[i], 1);
  return sums;
}

}  // namespace

void measureColumns(MPI_Comm comm, bool standardize, DataSet& data) {
  const std::vector<CsvColumn*> columns = scaledColumnsOfFeatures(data.schema.columns);
  const std::vector<double> means = featureMeans(comm, data.rows, columns.size(),
                                                 [](std::size_t, double value) { return value; });
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (columns[i]) columns[i]->mean = means[i];
  }
  if (!standardize) return;
  const std::vector<double> variances =
      featureMeans(comm, data.rows, columns.size(), [&](std::size_t i, double value) {
        return std::isnan(value) ? 0 : (value - means[i]) * (value - means[i]);
      });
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
  bool zeroMean = false;  // which is not to be stored
  for (std::int64_t k = 0; k < data.rows.nonzeros(); ++k) {
    if (!std::isnan(data.rows.values[k])) continue;
    data.rows.values[k] = columns[data.rows.features[k]]->mean;
    zeroMean = zeroMean || data.rows.values[k] == 0;
  }
  std::vector<FeatureIndex> scaled;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (columns[i] && (columns[i]->center != 0 || columns[i]->scale != 1)) scaled.push_back(i);
  }
  if (scaled.empty() && !zeroMean) return;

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

}  // namespace a2gd
