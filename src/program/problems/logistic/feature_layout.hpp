// Which rank owns each unknown, and how unknowns reach the ranks whose rows use them.
#pragma once

#include <functional>
#include <vector>

#include "io/labeled_rows.hpp"
#include "support/owned.hpp"

namespace a2gd {

/// The unknowns are the features that occur in some row, then the intercept, if any. A rank works
/// on a local array: one entry for each of its columns, then one for the intercept, if any.
///
/// A narrow layout keeps all unknowns on rank 0, and gives every rank all columns. A wide one
/// spreads the unknowns by a hash, and a rank's columns are only those of its rows.
class FeatureLayout {
 public:
  static constexpr PetscInt kMostNarrowUnknowns = 2048;

  /// Turns the features into local columns, which keep their order. Collective, as is all below.
  FeatureLayout(MPI_Comm comm, std::vector<FeatureIndex>& features, bool intercept);

  bool isNarrow() const { return unknowns_ <= kMostNarrowUnknowns; }
  PetscInt unknowns() const { return unknowns_; }
  FeatureIndex columns() const { return columns_; }
  /// The features of this rank's entries of a Vec. The intercept, on rank 0, follows them.
  const std::vector<FeatureIndex>& ownedFeatures() const { return owned_; }
  PetscInt ownedUnknowns() const;

  Owned<Vec> createVector() const;

  /// Calls work(in, out) on local arrays: `in` holds x, unless x is null, and `out` starts at zero.
  /// Sums `out` over the ranks into y, unless y is null, and returns the sum of work's results.
  double transform(Vec x, Vec y, const std::function<double(const double*, double*)>& work);

 private:
  void connect(const std::vector<PetscInt>& unknownOfColumn);
  void spread(Vec x);
  double collect(double value, Vec y);

  MPI_Comm comm_;
  bool intercept_;
  PetscInt unknowns_ = 0;
  FeatureIndex columns_ = 0;
  std::vector<FeatureIndex> owned_;
  std::vector<double> in_;
  std::vector<double> out_;  ///< with room for one more number, which shares its reduction
  Owned<Vec> inView_;
  Owned<Vec> outView_;
  Owned<VecScatter> scatter_;
};

}  // namespace a2gd
