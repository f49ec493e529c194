#include "problems/logistic/layout/row_balance.hpp"

#include "support/exchange.hpp"

namespace a2gd {

void balanceRows(MPI_Comm comm, LabeledRows& rows) {
  // A row counts for one more than its nonzeros, so that empty rows are spread too.
  const int ranks = sizeOf(comm);
  const std::int64_t work = rows.nonzeros() + rows.size();
  const double share = static_cast<double>(allReduce(comm, work)) / ranks;
  const std::int64_t most = allReduce(comm, work, MPI_MAX);
  if (most <= 1.03 * share || most > std::numeric_limits<int>::max()) return;

  const std::int64_t before = sumBefore(comm, work);
  std::vector<int> rowCounts(ranks);
  std::vector<int> entryCounts(ranks);
  std::vector<std::int64_t> lengths(rows.size());
  for (std::int64_t row = 0; row < rows.size(); ++row) {
    lengths[row] = rows.starts[row + 1] - rows.starts[row];
    const double middle = before + rows.starts[row] + row + 0.5 * (lengths[row] + 1);
    const int rank = std::min(static_cast<int>(middle / share), ranks - 1);
    ++rowCounts[rank];
    entryCounts[rank] += static_cast<int>(lengths[row]);
  }

  const AllToAll byRow(comm, rowCounts);
  const AllToAll byEntry(comm, entryCounts);
  rows.classes = byRow.send(rows.classes);
  rows.features = byEntry.send(rows.features);
  rows.values = byEntry.send(rows.values);
  lengths = byRow.send(lengths);
  rows.starts.resize(lengths.size() + 1);
  std::partial_sum(lengths.begin(), lengths.end(), rows.starts.begin() + 1);
}

}  // namespace a2gd
