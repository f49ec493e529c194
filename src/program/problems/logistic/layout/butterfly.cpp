#include "problems/logistic/layout/butterfly.hpp"

#include "problems/logistic/layout/feature_census.hpp"
#include "support/exchange.hpp"

namespace a2gd {
namespace {

/// The key of a feature is its index plus one.
constexpr FeatureIndex kInterceptKey = 0;

/// A hash, since frequent features tend to have neighbouring indices. It takes 0 to rank 0.
int ownerOfKey(FeatureIndex key, int ranks) {
  const std::uint32_t hash = static_cast<std::uint32_t>(key) * 0x9e3779b1U;
  return static_cast<int>(std::uint64_t{hash} * ranks >> 32U);
}

/// Into how many parts a stage splits a group of ranks. More parts save bytes, which the first
/// stages have most of, and fewer save messages. Equal parts keep the load even.
int radixFor(std::size_t stage, int groupSize) {
  const std::vector<int> choices = stage < 2 ? std::vector{4, 3, 5, 2} : std::vector{2, 3};
  for (const int radix : choices) {
    if (groupSize % radix == 0) return radix;
  }
  return choices[0];
}

/// The ranks that are equal modulo `stride` are a group, and own all the keys that reach them. This
/// is the one near `rank` that is equal to `owner` modulo `stride * radix`.
int nextHop(int rank, int owner, int ranks, int stride, int radix) {
  const int period = stride * radix;
  const int hop = rank / period * period + owner % period;
  return hop < ranks ? hop : hop - period;
}

}  // namespace

Butterfly::Butterfly(MPI_Comm comm, const std::vector<FeatureIndex>& features, bool intercept,
                     int width) {
  if (width > 1) {  // PETSc cannot sum a derived type of one number
    checkMpi(MPI_Type_contiguous(width, MPI_DOUBLE, &unit_));
    checkMpi(MPI_Type_commit(&unit_));
  }
  std::vector<FeatureIndex> keys = features;
  for (FeatureIndex& key : keys) ++key;
  if (intercept) keys.push_back(kInterceptKey);

  const int ranks = sizeOf(comm);
  for (int stride = 1; stride < ranks;) {
    if (!stages_.empty()) relays_.emplace_back(keys.size() * width);
    const int radix = radixFor(stages_.size(), (ranks + stride - 1) / stride);
    keys = addStage(comm, keys, stride, radix);
    stride *= radix;
  }
  for (const FeatureIndex key : keys) {
    if (key != kInterceptKey) owned_.push_back(key - 1);
  }
}

Butterfly::~Butterfly() {
  if (unit_ != MPI_DOUBLE) MPI_Type_free(&unit_);
}

/// Returns the keys that the stage brings to this rank.
std::vector<FeatureIndex> Butterfly::addStage(MPI_Comm comm, const std::vector<FeatureIndex>& keys,
                                              int stride, int radix) {
  const int rank = rankOf(comm);
  const int ranks = sizeOf(comm);
  std::vector<PetscSFNode> roots(keys.size());
  std::vector<int> counts(ranks);
  for (std::size_t i = 0; i < keys.size(); ++i) {
    roots[i].rank = nextHop(rank, ownerOfKey(keys[i], ranks), ranks, stride, radix);
    ++counts[roots[i].rank];
  }
  std::vector<FeatureIndex> byHop(keys.size());
  std::vector<int> next = runOffsets(counts);
  for (std::size_t i = 0; i < keys.size(); ++i) byHop[next[roots[i].rank]++] = keys[i];

  const AllToAll toHops(comm, counts);
  std::vector<FeatureIndex> requests = toHops.send(byHop);
  FeatureCensus census(requests);
  std::vector<FeatureIndex> merged = census.distinct();
  const auto intercept = std::find(merged.begin(), merged.end(), kInterceptKey);
  if (intercept != merged.end()) std::rotate(intercept, intercept + 1, merged.end());
  census.renumber(merged);

  const std::vector<FeatureIndex> positions = toHops.reply(requests);
  next = runOffsets(counts);
  for (PetscSFNode& root : roots) root.index = positions[next[root.rank]++];
  Owned<PetscSF>& stage = stages_.emplace_back();
  A2GD_CALL(PetscSFCreate(comm, stage.out()));
  A2GD_CALL(PetscSFSetGraph(stage, static_cast<PetscInt>(merged.size()),
                            static_cast<PetscInt>(roots.size()), nullptr, PETSC_COPY_VALUES,
                            roots.data(), PETSC_COPY_VALUES));
  A2GD_CALL(PetscSFSetUp(stage));
  return merged;
}

void Butterfly::spread(const double* owned, double* local) {
  const double* from = owned;
  for (std::size_t stage = stages_.size(); stage-- > 0;) {
    double* to = stage == 0 ? local : relays_[stage - 1].data();
    A2GD_CALL(PetscSFBcastBegin(stages_[stage], unit_, from, to, MPI_REPLACE));
    A2GD_CALL(PetscSFBcastEnd(stages_[stage], unit_, from, to, MPI_REPLACE));
    from = to;
  }
}

void Butterfly::collect(const double* local, double* owned) {
  for (std::vector<double>& relay : relays_) std::fill(relay.begin(), relay.end(), 0);
  const double* from = local;
  for (std::size_t stage = 0; stage < stages_.size(); ++stage) {
    double* to = stage == relays_.size() ? owned : relays_[stage].data();
    A2GD_CALL(PetscSFReduceBegin(stages_[stage], unit_, from, to, MPI_SUM));
    A2GD_CALL(PetscSFReduceEnd(stages_[stage], unit_, from, to, MPI_SUM));
    from = to;
  }
}

}  // namespace a2gd
