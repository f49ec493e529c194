// Disjoint groups of a vector's entries, each with a weight.
#pragma once

#include <petscsf.h>

#include <cmath>
#include <vector>

#include "terms/term_choice.hpp"

namespace a2gd {

inline constexpr TermParameter kGroupSize{
    "group_size", TermParameter::Type::count,
    "Consecutive entries in a group; by default the block size"};
inline constexpr TermParameter kGroups{"groups", TermParameter::Type::object, ""};

/// The body of a setter that takes a group size, or one that takes an IS.
void setGroups(TermChoice& choice, PetscInt groupSize);
void setGroups(TermChoice& choice, IS groups);

/// The groups that have entries on this rank, numbered from 0. Entries never move: a group that
/// straddles ranks has a part on each, and only its sums travel.
class Groups {
 public:
  /// From kGroups or kGroupSize, and kWeights, for vectors like `model`. Messages call its entries
  /// `entries`. Collective.
  Groups(const TermChoice& choice, Vec model, const char* entries);

  PetscInt count() const { return static_cast<PetscInt>(weights_.size()); }
  /// The entries that are in no group form one of weight 0.
  double weight(PetscInt group) const { return weights_[group]; }
  /// The number of ranks that have a part of the group.
  double parts(PetscInt group) const { return parts_[group]; }
  /// The groups with more than one part.
  const std::vector<PetscInt>& shared() const { return shared_; }
  /// Whether any rank has such a group.
  bool straddleRanks() const { return sharing_ != nullptr; }

  /// Calls `visit` with the local index of each entry in this rank's part.
  template <class Visit>
  void forEachEntry(PetscInt group, Visit&& visit) const {
    const PetscInt first = starts_[group], end = starts_[group + 1];
    if (members_.empty()) {
      for (PetscInt i = first; i < end; ++i) visit(i);
    } else {
      for (PetscInt k = first; k < end; ++k) visit(members_[k]);
    }
  }

  /// `sums` has an entry for each group of shared(), which becomes the total over its parts.
  /// Collective if straddleRanks(), by messages between the ranks concerned.
  void addUpShared(std::vector<double>& sums);

  /// Calls visit(group, its Euclidean norm) for each group. Collective in the same way.
  template <class Visit>
  void forEachNorm(const double* entries, Visit&& visit) {
    findSharedNorms(entries);
    std::size_t next = 0;
    for (PetscInt group = 0; group < count(); ++group) {
      const bool isShared = next < shared_.size() && shared_[next] == group;
      visit(group, isShared ? sharedNorms_[next++] : std::sqrt(squaresOfPart(group, entries)));
    }
  }

  /// This rank's share of the sum of weight * norm.
  double shareOfNorms(const double* entries);

  /// Shrinks each group to a norm of at most radius * weight.
  void projectOnBalls(double radius, double* entries);

 private:
  double squaresOfPart(PetscInt group, const double* entries) const {
    double sum = 0;
    forEachEntry(group, [&](PetscInt i) { sum += entries[i] * entries[i]; });
    return sum;
  }
  void findSharedNorms(const double* entries);

  /// These two fill starts_ and members_, and return each group's number among all.
  std::vector<PetscInt> cutIntoRuns(Vec model, PetscInt size);
  std::vector<PetscInt> sortByNumber(IS listed);

  std::vector<PetscInt> starts_;   ///< of each group in members_, and their end
  std::vector<PetscInt> members_;  ///< empty if the groups are runs of entries
  PetscInt runLength_ = 0;         ///< of whole groups, if they are runs
  std::vector<double> weights_;
  std::vector<double> parts_;
  std::vector<PetscInt> shared_;
  Owned<PetscSF> sharing_;  ///< from shared_ to totals_ on the groups' home ranks
  std::vector<double> totals_;
  std::vector<double> sharedNorms_;
};

}  // namespace a2gd
