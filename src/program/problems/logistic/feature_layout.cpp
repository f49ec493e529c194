#include "problems/logistic/feature_layout.hpp"

#include "support/exchange.hpp"
#include "support/vec_array.hpp"

namespace a2gd {
namespace {

/// The size of a table with an entry for every index; 0 if it would dwarf the data.
std::size_t featureTableSize(const std::vector<FeatureIndex>& features) {
  FeatureIndex largest = 0;
  for (const FeatureIndex feature : features) largest = std::max(largest, feature);
  const auto size = static_cast<std::size_t>(largest) + 1;
  return size <= 4 * features.size() ? size : 0;
}

std::vector<FeatureIndex> distinctFeatures(const std::vector<FeatureIndex>& features,
                                           std::size_t tableSize) {
  std::vector<FeatureIndex> distinct;
  if (tableSize == 0) {
    sortAndDeduplicate(distinct = features);
    return distinct;
  }
  std::vector<char> occurs(tableSize);
  for (const FeatureIndex feature : features) occurs[feature] = 1;
  for (std::size_t i = 0; i < tableSize; ++i) {
    if (occurs[i]) distinct.push_back(static_cast<FeatureIndex>(i));
  }
  return distinct;
}

FeatureIndex positionIn(const std::vector<FeatureIndex>& sorted, FeatureIndex feature) {
  return std::lower_bound(sorted.begin(), sorted.end(), feature) - sorted.begin();
}

void renumberFeatures(std::vector<FeatureIndex>& features, const std::vector<FeatureIndex>& sorted,
                      std::size_t tableSize) {
  if (sorted.empty() || static_cast<std::size_t>(sorted.back()) + 1 == sorted.size()) return;
  if (tableSize == 0) {
    for (FeatureIndex& feature : features) feature = positionIn(sorted, feature);
    return;
  }
  std::vector<FeatureIndex> table(tableSize);
  for (std::size_t i = 0; i < sorted.size(); ++i) {
    if (static_cast<std::size_t>(sorted[i]) < tableSize) table[sorted[i]] = i;
  }
  for (FeatureIndex& feature : features) feature = table[feature];
}

/// A hash, since frequent features tend to have neighbouring indices.
int featureOwner(FeatureIndex feature, int ranks) {
  const std::uint32_t hash = static_cast<std::uint32_t>(feature) * 0x9e3779b1U;
  return static_cast<int>(std::uint64_t{hash} * ranks >> 32U);
}

}  // namespace

FeatureLayout::FeatureLayout(MPI_Comm comm, std::vector<FeatureIndex>& features, bool intercept)
    : comm_(comm), intercept_(intercept) {
  const int ranks = sizeOf(comm);
  const std::size_t tableSize = featureTableSize(features);
  std::vector<FeatureIndex> used = distinctFeatures(features, tableSize);

  // Tell each feature's owner that it occurs.
  std::vector<int> counts(ranks);
  for (const FeatureIndex feature : used) ++counts[featureOwner(feature, ranks)];
  std::vector<FeatureIndex> byOwner(used.size());
  std::vector<int> next = runOffsets(counts);
  for (const FeatureIndex feature : used) byOwner[next[featureOwner(feature, ranks)]++] = feature;
  const AllToAll toOwners(comm, counts);
  const std::vector<FeatureIndex> requested = toOwners.send(byOwner);
  owned_ = requested;
  if (ranks > 1) sortAndDeduplicate(owned_);
  unknowns_ = allReduce(comm, ownedUnknowns());

  if (isNarrow()) {
    sortAndDeduplicate(used = joinEverywhere(comm, owned_));
    owned_ = rankOf(comm) == 0 ? used : std::vector<FeatureIndex>();
  }
  columns_ = static_cast<FeatureIndex>(used.size());
  renumberFeatures(features, used, tableSize);
  if (ranks == 1) return;
  in_.resize(used.size() + intercept);
  out_.resize(in_.size() + 1);
  if (isNarrow()) return;

  // Learn from the owners which unknown each column is.
  const std::int64_t first = sumBefore(comm, ownedUnknowns());
  std::vector<PetscInt> answers(requested.size());
  std::transform(requested.begin(), requested.end(), answers.begin(),
                 [&](FeatureIndex feature) { return first + positionIn(owned_, feature); });
  answers = toOwners.reply(answers);
  std::vector<PetscInt> unknownOfColumn;
  unknownOfColumn.reserve(in_.size());
  next = runOffsets(counts);
  for (const FeatureIndex feature : used) {
    unknownOfColumn.push_back(answers[next[featureOwner(feature, ranks)]++]);
  }
  if (intercept) {
    unknownOfColumn.push_back(allReduce<PetscInt>(comm, rankOf(comm) == 0 ? owned_.size() : 0));
  }
  connect(unknownOfColumn);
}

void FeatureLayout::connect(const std::vector<PetscInt>& unknownOfColumn) {
  const auto count = static_cast<PetscInt>(unknownOfColumn.size());
  Owned<IS> wanted;
  A2GD_CALL(ISCreateGeneral(PETSC_COMM_SELF, count, unknownOfColumn.data(), PETSC_COPY_VALUES,
                            wanted.out()));
  A2GD_CALL(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, count, in_.data(), inView_.out()));
  A2GD_CALL(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, count, out_.data(), outView_.out()));
  A2GD_CALL(VecScatterCreate(createVector(), wanted, inView_, nullptr, scatter_.out()));
}

PetscInt FeatureLayout::ownedUnknowns() const {
  return static_cast<PetscInt>(owned_.size()) + (intercept_ && rankOf(comm_) == 0);
}

Owned<Vec> FeatureLayout::createVector() const {
  Owned<Vec> vector;
  A2GD_CALL(VecCreate(comm_, vector.out()));
  A2GD_CALL(VecSetSizes(vector, ownedUnknowns(), unknowns_));
  A2GD_CALL(VecSetType(vector, VECSTANDARD));
  return vector;
}

double FeatureLayout::transform(Vec x, Vec y,
                                const std::function<double(const double*, double*)>& work) {
  if (sizeOf(comm_) == 1) {
    const ReadArray in(x);
    const WriteArray out(y);
    std::fill(out.begin(), out.end(), 0);
    return work(in.data(), out.data());
  }
  if (x) spread(x);
  std::fill(out_.begin(), out_.end(), 0);
  const double value = work(in_.data(), out_.data());
  return y ? collect(value, y) : allReduce(comm_, value);
}

void FeatureLayout::spread(Vec x) {
  if (isNarrow()) {
    const ReadArray owned(x);
    std::copy(owned.begin(), owned.end(), in_.begin());
    checkMpi(MPI_Bcast(in_.data(), static_cast<int>(unknowns_), MPI_DOUBLE, 0, comm_));
  } else {
    A2GD_CALL(VecScatterBegin(scatter_, x, inView_, INSERT_VALUES, SCATTER_FORWARD));
    A2GD_CALL(VecScatterEnd(scatter_, x, inView_, INSERT_VALUES, SCATTER_FORWARD));
  }
}

double FeatureLayout::collect(double value, Vec y) {
  if (isNarrow()) {
    out_.back() = value;
    allReduceInPlace(comm_, out_.data(), static_cast<int>(out_.size()));
    const WriteArray owned(y);
    std::copy_n(out_.begin(), owned.size(), owned.begin());
    return out_.back();
  }
  A2GD_CALL(VecSet(y, 0));
  A2GD_CALL(VecScatterBegin(scatter_, outView_, y, ADD_VALUES, SCATTER_REVERSE));
  value = allReduce(comm_, value);
  A2GD_CALL(VecScatterEnd(scatter_, outView_, y, ADD_VALUES, SCATTER_REVERSE));
  return value;
}

}  // namespace a2gd
