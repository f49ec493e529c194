#include "terms/groups.hpp"

#include <algorithm>
#include <numeric>

namespace a2gd {
namespace {

PetscInt groupSizeOf(const TermChoice& choice, Vec model, const char* entries) {
  PetscInt size = 1;
  A2GD_CALL(VecGetBlockSize(model, &size));
  size = static_cast<PetscInt>(choice.number(kGroupSize, static_cast<double>(size)));
  if (globalSize(model) % size == 0) return size;
  throw Error(
      concat("the group size ", size, " does not divide the ", globalSize(model), ' ', entries));
}

void requireANumberForEach(IS numbers, Vec model, const char* entries) {
  PetscInt listed = 0;
  A2GD_CALL(ISGetLocalSize(numbers, &listed));
  collectively(commOf(model), [&] {
    if (listed == localSize(model)) return;
    throw Error(concat("the groups do not match the ", entries, ": ", listed, " numbers against ",
                       localSize(model), " on rank ", rankOf(commOf(model))));
  });
}

/// A Vec with the weight of each group. The rank that holds it is the group's home.
Owned<Vec> weightsOfGroups(const TermChoice& choice, MPI_Comm comm, PetscInt count,
                           bool allowsMore) {
  Owned<Vec> ones;
  A2GD_CALL(VecCreateMPI(comm, PETSC_DECIDE, count, ones.out()));
  A2GD_CALL(VecSet(ones, 1));
  Owned<Vec> weights = choice.vec(kWeights, ones);
  if (!weights) return ones;
  const PetscInt given = allReduce(comm, localSize(weights));
  if (given != globalSize(weights)) throw Error("the weights are not on the Tao's communicator");
  if (given < count || (given > count && !allowsMore)) {
    throw Error(concat("there are ", given, " weights for ", count, " groups"));
  }
  requireValidWeights(weights);
  return weights;
}

Owned<PetscSF> linkToHomes(MPI_Comm comm, PetscLayout homes, const std::vector<PetscInt>& numbers) {
  Owned<PetscSF> forest;
  A2GD_CALL(PetscSFCreate(comm, forest.out()));
  A2GD_CALL(PetscSFSetGraphLayout(forest, homes, static_cast<PetscInt>(numbers.size()), nullptr,
                                  PETSC_COPY_VALUES, numbers.data()));
  return forest;
}

void fetchFromHomes(PetscSF forest, const double* atHome, std::vector<double>& values) {
  A2GD_CALL(PetscSFBcastBegin(forest, MPI_DOUBLE, atHome, values.data(), MPI_REPLACE));
  A2GD_CALL(PetscSFBcastEnd(forest, MPI_DOUBLE, atHome, values.data(), MPI_REPLACE));
}

void addUpAtHomes(PetscSF forest, std::vector<double>& totals, std::vector<double>& sums) {
  std::fill(totals.begin(), totals.end(), 0);
  A2GD_CALL(PetscSFReduceBegin(forest, MPI_DOUBLE, sums.data(), totals.data(), MPI_SUM));
  A2GD_CALL(PetscSFReduceEnd(forest, MPI_DOUBLE, sums.data(), totals.data(), MPI_SUM));
  fetchFromHomes(forest, totals.data(), sums);
}

double factorOntoBall(double norm, double radius) {
  return radius / larger(larger(norm, radius), std::numeric_limits<double>::min());
}

/// The lengths that total variation has get vector instructions.
template <PetscInt kLength>
void projectRuns(PetscInt count, double radius, const double* weights, double* entries) {
  vectorized([=] {
#pragma omp simd
    for (PetscInt group = 0; group < count; ++group) {
      double* run = entries + std::ptrdiff_t{kLength} * group;
      const double limit = radius * weights[group];
      if constexpr (kLength == 1) {
        run[0] = smaller(larger(run[0], -limit), limit);
      } else {
        double squares = 0;
        for (PetscInt i = 0; i < kLength; ++i) squares += run[i] * run[i];
        const double factor = factorOntoBall(std::sqrt(squares), limit);
        for (PetscInt i = 0; i < kLength; ++i) run[i] *= factor;
      }
    }
  });
}

}  // namespace

void setGroups(TermChoice& choice, PetscInt groupSize) {
  if (groupSize != PETSC_DEFAULT) choice.set(kGroupSize, static_cast<double>(groupSize));
}

void setGroups(TermChoice& choice, IS groups) {
  if (!groups) throw Error("the IS of groups is NULL", PETSC_ERR_ARG_NULL);
  choice.set(kGroups, groups);
}

Groups::Groups(const TermChoice& choice, Vec model, const char* entries) {
  MPI_Comm comm = commOf(model);
  // A size beside an IS comes from the options, which have the last word.
  IS listed = choice.has(kGroupSize) ? nullptr : reinterpret_cast<IS>(choice.object(kGroups));
  if (listed) requireANumberForEach(listed, model, entries);
  std::vector<PetscInt> numbers =
      listed ? sortByNumber(listed) : cutIntoRuns(model, groupSizeOf(choice, model, entries));
  const bool hasLooseEntries = !numbers.empty() && numbers.back() < 0;
  if (hasLooseEntries) numbers.pop_back();
  const PetscInt total = allReduce(comm, numbers.empty() ? 0 : numbers.back() + 1, MPI_MAX);

  const Owned<Vec> weights = weightsOfGroups(choice, comm, total, listed != nullptr);
  PetscLayout homes = nullptr;
  A2GD_CALL(VecGetLayout(weights, &homes));
  const Owned<PetscSF> forest = linkToHomes(comm, homes, numbers);
  weights_.assign(numbers.size() + hasLooseEntries, 0);
  fetchFromHomes(forest, ReadArray(weights).data(), weights_);
  parts_.assign(weights_.size(), 1);
  totals_.resize(localSize(weights));
  addUpAtHomes(forest, totals_, parts_);

  std::vector<PetscInt> sharedNumbers;
  for (PetscInt group = 0; group < count(); ++group) {
    if (parts_[group] == 1) continue;
    shared_.push_back(group);
    sharedNumbers.push_back(numbers[group]);
  }
  sharedNorms_.resize(shared_.size());
  if (allReduce(comm, shared_.empty() ? 0 : 1) > 0)
    sharing_ = linkToHomes(comm, homes, sharedNumbers);
}

std::vector<PetscInt> Groups::cutIntoRuns(Vec model, PetscInt size) {
  const PetscInt first = firstIndex(model), end = first + localSize(model);
  runLength_ = size;
  std::vector<PetscInt> numbers;
  for (PetscInt i = first; i < end; i = (i / size + 1) * size) {
    starts_.push_back(i - first);
    numbers.push_back(i / size);
  }
  starts_.push_back(end - first);
  return numbers;
}

/// The entries of no group come last, with the number -1.
std::vector<PetscInt> Groups::sortByNumber(IS listed) {
  PetscInt size = 0;
  const PetscInt* indices = nullptr;
  A2GD_CALL(ISGetLocalSize(listed, &size));
  A2GD_CALL(ISGetIndices(listed, &indices));
  std::vector<PetscInt> numberOf(indices, indices + size);
  A2GD_CALL(ISRestoreIndices(listed, &indices));
  for (PetscInt& number : numberOf) number = PetscMax(number, -1);

  members_.resize(size);
  std::iota(members_.begin(), members_.end(), 0);
  const auto key = [&](PetscInt i) { return std::pair(numberOf[i] < 0, numberOf[i]); };
  std::stable_sort(members_.begin(), members_.end(),
                   [&](PetscInt i, PetscInt j) { return key(i) < key(j); });
  std::vector<PetscInt> numbers;
  for (PetscInt k = 0; k < size; ++k) {
    if (k > 0 && numberOf[members_[k]] == numbers.back()) continue;
    starts_.push_back(k);
    numbers.push_back(numberOf[members_[k]]);
  }
  starts_.push_back(size);
  return numbers;
}

void Groups::addUpShared(std::vector<double>& sums) {
  if (straddleRanks()) addUpAtHomes(sharing_, totals_, sums);
}

void Groups::findSharedNorms(const double* entries) {
  for (std::size_t k = 0; k < shared_.size(); ++k)
    sharedNorms_[k] = squaresOfPart(shared_[k], entries);
  addUpShared(sharedNorms_);
  for (double& norm : sharedNorms_) norm = std::sqrt(norm);
}

void Groups::projectOnBalls(double radius, double* entries) {
  const auto project = [&](PetscInt group, double norm) {
    const double factor = factorOntoBall(norm, radius * weight(group));
    forEachEntry(group, [&](PetscInt i) { entries[i] *= factor; });
  };
  constexpr std::array kForLength{projectRuns<1>, projectRuns<2>, projectRuns<3>};
  if (runLength_ < 1 || runLength_ > PetscInt{kForLength.size()})
    return forEachNorm(entries, project);
  findSharedNorms(entries);
  for (std::size_t k = 0; k < shared_.size(); ++k) project(shared_[k], sharedNorms_[k]);
  // Only the first and the last run can be shared.
  const PetscInt first = count() > 0 && parts(0) > 1 ? 1 : 0;
  const PetscInt whole = count() - static_cast<PetscInt>(shared_.size());
  kForLength[runLength_ - 1](whole, radius, weights_.data() + first, entries + starts_[first]);
}

double Groups::shareOfNorms(const double* entries) {
  double share = 0;
  forEachNorm(entries,
              [&](PetscInt group, double norm) { share += weight(group) * norm / parts(group); });
  return share;
}

}  // namespace a2gd
