// Carries unknowns between their owners and the ranks that use them, in O(log P) messages a rank.
#pragma once

#include <petscsf.h>

#include <vector>

#include "io/labeled_rows.hpp"
#include "support/owned.hpp"

namespace a2gd {

/// A hash gives each feature an owner, so a rank needs something of every other. Rather than ask
/// each, it goes through stages, in each of which it talks to at most 3 others or so, and which
/// bring a feature one digit of the rank's number nearer to its owner. A rank on the way merges all
/// that it gets for one feature, so later stages carry less. Every method is collective.
class Butterfly {
 public:
  /// A local array has `width` numbers for each of the distinct `features` and then for the
  /// intercept, if any, which rank 0 owns. There must be more than one rank.
  Butterfly(MPI_Comm comm, const std::vector<FeatureIndex>& features, bool intercept, int width);
  Butterfly(const Butterfly&) = delete;
  Butterfly& operator=(const Butterfly&) = delete;
  ~Butterfly();

  /// The features of an owned array. The intercept follows them.
  const std::vector<FeatureIndex>& ownedFeatures() const { return owned_; }

  void spread(const double* owned, double* local);

  /// Adds the local arrays of all ranks to the owned ones.
  void collect(const double* local, double* owned);

 private:
  std::vector<FeatureIndex> addStage(MPI_Comm comm, const std::vector<FeatureIndex>& keys,
                                     int stride, int radix);

  MPI_Datatype unit_ = MPI_DOUBLE;
  std::vector<Owned<PetscSF>> stages_;       ///< the roots of one are the leaves of the next
  std::vector<std::vector<double>> relays_;  ///< the values between two stages
  std::vector<FeatureIndex> owned_;
};

}  // namespace a2gd
