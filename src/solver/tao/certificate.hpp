// The last solution with its subgradient, for a g that has no least residual.
#pragma once

#include "kernels/workspace.hpp"
#include "support/composed.hpp"

namespace a2gd {

struct Certificate {
  Owned<Vec> x;
  Owned<Vec> subgradient;
  std::int64_t termRevision = 0;

  static Certificate& of(Tao tao) { return composedWith<Certificate>(tao, "a2gd::Certificate"); }

  /// Null for another point or another g. Collective.
  Vec subgradientAt(Vec point, std::int64_t revision) const {
    const bool applies = revision == termRevision && haveSameLayout(x, point) &&
                         haveSameEntries(x, point, duplicate(point));
    return applies ? subgradient.get() : nullptr;
  }
};

}  // namespace a2gd
