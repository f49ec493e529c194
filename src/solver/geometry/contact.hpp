// The entries that a bound or a kink holds, as a PC is to see them.
#pragma once

#include "archive/archive.hpp"
#include "terms/separable_term.hpp"

namespace a2gd {

/// Were such entries taken out of the matrix, a region of contact could give up only one layer of
/// them a step. So each is held by a spring, which its neighbours can stretch. A free entry that is
/// pushed towards a bound gets one too, as in Coleman and Li's scaling: if it has only just been
/// lifted, a step would otherwise drive it far through the bound, and clipping would leave a kink.
struct Contact {
  /// A held entry's spring balances its multiplier once it is lifted by `lift` times its unit.
  struct Softness {
    double lift = 0;
    Vec squaredUnits = nullptr;  ///< null if all are 1
    double scale = 1;            ///< of the matrix, over that of the Hessian
  };

  Contact() = default;
  Contact(const SeparableTerm& term, Vec x, Vec gradient, const Softness& softness);

  /// Whether the PC would be much the same for both. Collective.
  bool resembles(const Contact& newer) const;

  void persist(Archive& archive);

  Owned<Vec> free;       ///< 0 where an entry is held, and 1 elsewhere; null with no g
  Owned<Vec> stiffness;  ///< of the springs; null if entries are held rigidly
  double lift = 0;
};

}  // namespace a2gd
