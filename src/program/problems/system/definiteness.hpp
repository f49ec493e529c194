// Whether a matrix from a file is fit to be minimised over. Every function is collective.
#pragma once

#include <petscmat.h>

namespace a2gd {

/// Throws an Error that names an offending entry unless the matrix is square and symmetric, with
/// a positive diagonal.
void requireSymmetricWithPositiveDiagonal(Mat matrix);

struct SignPattern {
  bool diagonallyDominant = false;      ///< weakly, up to rounding
  bool nonpositiveOffDiagonal = false;  ///< as in discrete Laplacians
  bool zeroRowSums = false;             ///< up to rounding
};

SignPattern signPatternOf(Mat matrix);

/// How negative eigenvalues were ruled out.
enum class DefinitenessProof { kDiagonalDominance, kCholesky, kRandomProbe, kInconclusive };

/// Throws an Error if the matrix, which passed the first test, shows itself indefinite or singular.
/// The solve cannot be relied on for this: it finds a saddle point if the right-hand side has no
/// part along a direction of negative curvature.
DefinitenessProof requireDefinite(Mat matrix, const SignPattern& signs);

/// The test that requireDefinite() gives large matrices: conjugate gradients on a random
/// right-hand side, which cannot converge without meeting any negative curvature that there is.
DefinitenessProof probeDefiniteness(Mat matrix);

}  // namespace a2gd
