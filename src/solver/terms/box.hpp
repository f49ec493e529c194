// Bounds on the entries.
#pragma once

#include <memory>

#include "terms/term.hpp"

namespace a2gd {

struct Box {
  /// A given bound of this size or more is no bound.
  static constexpr double kHuge = 1e20;
  /// Stands for no bound in `lower` and `upper`. It is finite, for the sake of VecValue.
  static constexpr double kNone = 1e300;

  Box() = default;
  /// Joins bounds for every entry with Vecs of bounds, which may be null. Throws if they do not fit
  /// x or leave an entry no value.
  Box(Vec x, double lowerOfAll, double upperOfAll, Vec lowers, Vec uppers);

  bool bindsAnything() const {
    return lower.vec || upper.vec || lower.uniform.entries[0] > -kNone ||
           upper.uniform.entries[0] < kNone;
  }

  /// Collective.
  bool contains(Vec x) const;
  void clamp(Vec x) const;

  Coefficient lower{-kNone};
  Coefficient upper{kNone};
};

/// The indicator of the box.
std::unique_ptr<Term> makeBoxTerm(Box box);

/// Throws unless `values`, if not null, has the layout of x. `name` is a plural.
void requireLayoutOf(Vec x, Vec values, const char* name);

/// Throws if an entry of `values`, if not null, is not finite. `name` is a singular.
void requireFinite(Vec values, const char* name);

/// Throws if an entry of `weights`, if not null, is negative or not finite.
void requireValidWeights(Vec weights);

}  // namespace a2gd
