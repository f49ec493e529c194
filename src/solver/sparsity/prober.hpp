// Differences of the gradient around one point.
#pragma once

#include <functional>
#include <vector>

#include "terms/box.hpp"

namespace a2gd {

/// Thrown on every rank when no further probe may be made.
struct ProbesEnded {};

/// It works on this rank's entries, by their local index. Every call that probes is collective.
class Prober {
 public:
  struct Site {
    Vec x, gradient;
    Vec squaredUnits;     ///< null if all are 1
    double typicalSize;   ///< of an entry, in its unit
    double mostFraction;  ///< of the sizes, for a move of all entries to stay within reach
    const Box* bounds;    ///< may be null
    bool keepsClear;      ///< of the bounds, at which h is singular
  };
  /// Returns the gradient at a point, or null if h is not finite there.
  using Evaluate = std::function<Vec(Vec point)>;
  using Entries = std::vector<double>;

  Prober(const Site& site, Evaluate evaluate);

  Vec x() const { return site_.x; }
  /// A change of a slope times this has no unit of x.
  double size(PetscInt i) const { return sizes_[i]; }

  /// A move for each entry: about that fraction of its size, of a random sign, and within its
  /// bounds. A fixed entry has 0.
  Entries moves(double fraction, std::uint64_t seed) const;

  /// How the gradient changes as the chosen entries make their moves. Throws ProbesEnded if it is
  /// not finite there.
  Entries change(const Entries& moves, const std::function<bool(PetscInt)>& isChosen) const;

 private:
  Site site_;
  Evaluate evaluate_;
  Entries sizes_;
  Owned<Vec> point_;
};

}  // namespace a2gd
