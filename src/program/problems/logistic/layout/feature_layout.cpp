#include "problems/logistic/layout/feature_layout.hpp"

#include <deque>

#include "problems/logistic/layout/feature_census.hpp"
#include "support/exchange.hpp"
#include "support/vec_array.hpp"

namespace a2gd {
namespace {

/// With this many nonzeros on each rank for each feature, repeating the solver's work costs little.
constexpr double kNonzerosToReplicate = 100;

}  // namespace

FeatureLayout::FeatureLayout(MPI_Comm comm, std::vector<FeatureIndex>& features, bool intercept,
                             int width, Replication replication)
    : comm_(comm), intercept_(intercept), width_(width) {
  const int ranks = sizeOf(comm);
  FeatureCensus census(features);
  if (ranks > 1) butterfly_.emplace(comm, census.distinct(), intercept, width);
  owned_ = ranks > 1 ? butterfly_->ownedFeatures() : census.distinct();
  const auto total = allReduce<std::int64_t>(comm, owned_.size());
  if ((total + 1) * width > std::numeric_limits<PetscInt>::max()) {
    throw Error(
        concat(total, " features with ", width, " weights each need a PETSc with 64-bit indices"));
  }
  features_ = static_cast<PetscInt>(total);

  const bool mayReplicate = ranks > 1 && replication == Replication::WherePossible;
  const double nonzeros = allReduce<double>(comm, features.size()) / ranks;
  if (isNarrow() || (mayReplicate && nonzeros >= kNonzerosToReplicate * features_)) {
    butterfly_.reset();
    sortAndDeduplicate(owned_ = joinEverywhere(comm, owned_));
    census.renumber(owned_);
    columns_ = static_cast<FeatureIndex>(features_);
    kind_ = Kind::Replicated;
    if (!mayReplicate) moveToRoot();
  } else {
    census.renumber(census.distinct());
    columns_ = static_cast<FeatureIndex>(census.distinct().size());
    kind_ = Kind::Spread;
  }
  if (ranks == 1) return;
  for (std::vector<double>* array : {&in_, &out_}) {
    const std::size_t size = (static_cast<std::size_t>(columns_) + intercept) * width;
    reserveLarge(*array, size);
    array->resize(size);
  }
}

void FeatureLayout::moveToRoot() {
  kind_ = Kind::Rooted;
  if (rankOf(comm_) > 0) owned_.clear();
}

PetscInt FeatureLayout::ownedUnknowns() const {
  const bool ownsIntercept = intercept_ && rankOf(vectorComm()) == 0;
  return (static_cast<PetscInt>(owned_.size()) + ownsIntercept) * width_;
}

Owned<Vec> FeatureLayout::createVector() const {
  Owned<Vec> vector;
  A2GD_CALL(VecCreate(vectorComm(), vector.out()));
  A2GD_CALL(VecSetSizes(vector, ownedUnknowns(), unknowns()));
  A2GD_CALL(VecSetType(vector, VECSTANDARD));
  return vector;
}

double FeatureLayout::transform(Vec x, Vec y,
                                const std::function<double(const double*, double*)>& work) {
  const ReadArray in(x);
  const WriteArray out(y);
  if (sizeOf(comm_) == 1) return work(in.data(), out.data());
  const double* local = spread(in.data());
  if (!y) return work(local, nullptr);
  std::fill(out_.begin(), out_.end(), 0);
  return collect(work(local, out_.data()), out.data());
}

void FeatureLayout::accumulate(const std::vector<Vec>& sums, std::vector<double>& totals,
                               const std::function<void(const std::vector<double*>&)>& work) {
  const std::deque<WriteArray> owned(sums.begin(), sums.end());
  std::vector<double> local(sums.size() * out_.size());
  std::vector<double*> outs(sums.size());
  for (std::size_t k = 0; k < sums.size(); ++k) {
    outs[k] = sizeOf(comm_) == 1 ? owned[k].data() : local.data() + k * out_.size();
  }
  work(outs);
  if (sizeOf(comm_) == 1) return;
  if (kind_ == Kind::Spread) {
    for (std::size_t k = 0; k < sums.size(); ++k) butterfly_->collect(outs[k], owned[k].data());
    if (!totals.empty()) allReduceInPlace(comm_, totals.data(), static_cast<int>(totals.size()));
    return;
  }
  local.insert(local.end(), totals.begin(), totals.end());
  sumForOwners(local);
  std::copy_n(local.rbegin(), totals.size(), totals.rbegin());
  for (std::size_t k = 0; k < sums.size(); ++k) {
    for (PetscInt i = 0; i < owned[k].size(); ++i) owned[k][i] += local[k * out_.size() + i];
  }
}

const double* FeatureLayout::spread(const double* x) {
  switch (kind_) {
    case Kind::Replicated:
      lockstep_.expectEqual(x, in_.size());
      return x;
    case Kind::Rooted:
      std::copy_n(x, ownedUnknowns(), in_.begin());
      checkMpi(MPI_Bcast(in_.data(), static_cast<int>(in_.size()), MPI_DOUBLE, 0, comm_));
      break;
    case Kind::Spread:
      butterfly_->spread(x, in_.data());
      break;
  }
  return in_.data();
}

double FeatureLayout::collect(double value, double* y) {
  if (kind_ == Kind::Spread) {
    butterfly_->collect(out_.data(), y);
    return value;
  }
  out_.push_back(value);
  sumForOwners(out_);
  const double total = out_.back();
  out_.pop_back();
  const PetscInt owned = ownedUnknowns();
  for (PetscInt i = 0; i < owned; ++i) y[i] += out_[i];
  return rankOf(vectorComm()) == 0 ? total : 0;
}

void FeatureLayout::sumForOwners(std::vector<double>& values) {
  if (kind_ == Kind::Replicated) return lockstep_.sum(comm_, values);
  checkMpi(MPI_Reduce(rankOf(comm_) == 0 ? MPI_IN_PLACE : values.data(), values.data(),
                      static_cast<int>(values.size()), MPI_DOUBLE, MPI_SUM, 0, comm_));
}

}  // namespace a2gd
