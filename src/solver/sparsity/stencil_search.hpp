// Finds the Hessian's stencil with no hint, from which entries of the gradient a move changes.
#pragma once

#include "sparsity/prober.hpp"
#include "sparsity/stencil.hpp"

namespace a2gd {

enum class Sparsity {
  stencil,
  irregular,  ///< sparse, but not along diagonals
  dense,
  denseWithStencil  ///< what lies off the stencil is faint
};

/// One entry moves alone, and the rows that answer give offsets. Then a thin random sample of the
/// entries moves. While a row has answered that no offset explains, that entry moves alone too.
/// Collective.
Sparsity findStencil(const Prober& prober, Stencil& stencil);

/// Adds what a move of this entry shows. Returns whether that was anything new. Collective.
bool widenStencil(const Prober& prober, PetscInt entry, Stencil& stencil);

}  // namespace a2gd
