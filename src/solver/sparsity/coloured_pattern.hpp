// A symmetric pattern whose columns are coloured, so that no row has two of one colour.
#pragma once

#include <cstdint>
#include <optional>

#include "sparsity/sparse_rows.hpp"
#include "sparsity/stencil.hpp"

namespace a2gd {

/// The functions that make one are collective, and return none that has too many colours. x gives
/// the layout.
struct ColouredPattern {
  using Colour = std::int16_t;

  SparseRows rows;               ///< without values
  std::vector<Colour> ofColumn;  ///< for this rank's columns
  std::vector<Colour> ofEntry;   ///< of the column, for each entry of the rows
  int colours = 0;
  PetscInt blockSize = 1;
  /// The first `hubColours` colours have one column each. Their rows break the rule above, and
  /// follow from symmetry.
  int hubColours = 0;

  static std::optional<ColouredPattern> ofStencil(const Stencil& stencil, Vec x);
  /// Of the stored entries and their mirror images.
  static std::optional<ColouredPattern> ofMatrix(Mat matrix);
  static std::optional<ColouredPattern> ofDm(DM dm);
};

}  // namespace a2gd
