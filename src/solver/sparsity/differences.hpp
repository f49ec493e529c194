// A sparse Hessian from one difference of the gradient for each colour.
#pragma once

#include "sparsity/coloured_pattern.hpp"
#include "sparsity/prober.hpp"

namespace a2gd {

/// A symmetric AIJ matrix. Entries move by `fraction` of their size. Collective.
Owned<Mat> differenceHessian(const ColouredPattern& pattern, const Prober& prober, double fraction);

struct Misfit {
  double overall = 0;  ///< over the change of the gradient
  /// A row that the matrix does not explain at all.
  std::optional<PetscInt> row;
};

/// Compares the matrix with one more difference, in a random direction. Collective.
Misfit misfitOf(Mat hessian, const Prober& prober, double fraction);

}  // namespace a2gd
