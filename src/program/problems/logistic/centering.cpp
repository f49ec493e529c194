#include "problems/logistic/centering.hpp"

#include "support/exchange.hpp"

namespace a2gd {
namespace {

std::vector<FeatureWeight> firstRowOfAll(MPI_Comm comm, const LabeledRows& rows) {
  std::vector<FeatureWeight> entries;
  if (sumBefore(comm, rows.size()) == 0 && rows.size() > 0) {
    for (std::int64_t k = 0; k < rows.starts[1]; ++k) {
      entries.push_back({rows.features[k], rows.values[k]});
    }
  }
  return joinEverywhere(comm, entries);
}

/// Calls visit(i, value) for each entry of the row whose feature is wanted[i]; returns their count.
template <class Visit>
std::size_t visitWanted(LabeledRows& rows, std::int64_t row,
                        const std::vector<FeatureWeight>& wanted, Visit visit) {
  std::size_t found = 0;
  std::int64_t k = rows.starts[row];
  const std::int64_t end = rows.starts[row + 1];
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    while (k < end && rows.features[k] < wanted[i].feature) ++k;
    if (k == end || rows.features[k] != wanted[i].feature) continue;
    visit(i, rows.values[k++]);
    ++found;
  }
  return found;
}

}  // namespace

std::vector<FeatureWeight> centerOffsetFeatures(MPI_Comm comm, LabeledRows& rows) {
  // Only the features of the first row can be in every row. Indicator data is left as it is.
  const std::vector<FeatureWeight> first = firstRowOfAll(comm, rows);
  if (std::all_of(first.begin(), first.end(), [](auto entry) { return entry.value == 1; })) {
    return {};
  }

  // Moments about the first value, so that a constant feature becomes exactly zero.
  struct Moments {
    double count, sum, squares;
  };
  std::vector<Moments> moments(first.size());
  for (std::int64_t row = 0; row < rows.size(); ++row) {
    const std::size_t found = visitWanted(rows, row, first, [&](std::size_t i, double value) {
      const double offset = value - first[i].value;
      moments[i] = {moments[i].count + 1, moments[i].sum + offset,
                    moments[i].squares + offset * offset};
    });
    if (found == 0) break;
  }
  allReduceInPlace(comm, &moments[0].count, static_cast<int>(3 * moments.size()));

  const auto total = static_cast<double>(allReduce(comm, rows.size()));
  std::vector<FeatureWeight> means;
  for (std::size_t i = 0; i < first.size(); ++i) {
    const double offset = moments[i].sum / total;
    const double mean = first[i].value + offset;
    const double variance = moments[i].squares / total - offset * offset;
    if (moments[i].count == total && mean * mean > variance) {
      means.push_back({first[i].feature, mean});
    }
  }
  for (std::int64_t row = 0; row < rows.size() && !means.empty(); ++row) {
    visitWanted(rows, row, means, [&](std::size_t i, double& value) { value -= means[i].value; });
  }
  return means;
}

}  // namespace a2gd
