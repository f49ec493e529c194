// Which rank owns each unknown, and how unknowns reach the ranks whose rows use them.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "problems/logistic/layout/butterfly.hpp"
#include "problems/logistic/layout/lockstep.hpp"

namespace a2gd {

/// Whether the caller can run a Tao on each rank; see Problem::isReplicated().
enum class Replication { Never, WherePossible };

/// There are width() consecutive unknowns for each feature that occurs in some row, and then for
/// the intercept, if any. A rank works on local arrays, which have the same form for its columns.
class FeatureLayout {
 public:
  enum class Kind {
    Replicated,  ///< every rank has all columns, and all unknowns in Vecs of its own
    Rooted,      ///< every rank has all columns, and rank 0 owns all unknowns
    Spread       ///< a rank has the columns of its rows, and owns an equal share of the unknowns
  };

  /// With the intercept's.
  static constexpr PetscInt kMostNarrowColumns = 2048;

  /// Turns the features into local columns. Collective, as is all below that is not an accessor.
  FeatureLayout(MPI_Comm comm, std::vector<FeatureIndex>& features, bool intercept, int width,
                Replication replication);

  Kind kind() const { return kind_; }
  /// If so, the layout is not spread, and columns are in the order of their features.
  bool isNarrow() const { return features_ + intercept_ <= kMostNarrowColumns; }
  int width() const { return width_; }
  /// Those of all ranks.
  PetscInt features() const { return features_; }
  PetscInt unknowns() const { return (features_ + intercept_) * width_; }
  /// This rank's, without the intercept.
  FeatureIndex columns() const { return columns_; }

  /// The communicator of the Vecs.
  MPI_Comm vectorComm() const { return kind_ == Kind::Replicated ? PETSC_COMM_SELF : comm_; }
  /// The features of this rank's entries of a Vec. The intercept, if it has it, follows them.
  const std::vector<FeatureIndex>& ownedFeatures() const { return owned_; }
  PetscInt ownedUnknowns() const;
  Owned<Vec> createVector() const;

  /// Calls work(in, out) on local arrays, where `in` holds x, and adds to y what the ranks add to
  /// `out`. Returns this rank's share, among vectorComm(), of the sum of work's results. With a
  /// null y, nothing is summed.
  double transform(Vec x, Vec y, const std::function<double(const double*, double*)>& work);

  /// Calls work(outs) with a local array for each Vec, and adds to the Vecs what the ranks add to
  /// those. Then sums `totals` over the ranks too, for those that own unknowns.
  void accumulate(const std::vector<Vec>& sums, std::vector<double>& totals,
                  const std::function<void(const std::vector<double*>&)>& work);

  /// Sums over the ranks, for those that own the unknowns of a layout that is not spread.
  void sumForOwners(std::vector<double>& values);

  Lockstep& lockstep() { return lockstep_; }

  /// Turns a replicated layout into a rooted one.
  void moveToRoot();

 private:
  const double* spread(const double* x);
  double collect(double value, double* y);

  MPI_Comm comm_;
  bool intercept_;
  int width_;
  Kind kind_ = Kind::Rooted;
  PetscInt features_ = 0;
  FeatureIndex columns_ = 0;
  std::vector<FeatureIndex> owned_;
  std::vector<double> in_;
  std::vector<double> out_;
  std::optional<Butterfly> butterfly_;
  Lockstep lockstep_;
};

}  // namespace a2gd
