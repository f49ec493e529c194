// The matrices on which a metric's PC is built.
#pragma once

#include <petscmat.h>

#include "support/owned.hpp"

namespace a2gd {

/// Null if the matrix cannot give it.
Owned<Vec> diagonalOf(Mat matrix);

/// Throws unless it is square, with the layout of x. `name` is the subject of the message.
void requireSizeOf(Vec x, Mat matrix, const char* name);

/// Whether the types and the layouts agree.
bool haveSameShape(Mat a, Mat b);

/// Whether it is assembled, with few entries in a typical row.
bool isSparse(Mat matrix);

/// The sums of the magnitudes in each row, once the diagonal is scaled to 1.
Owned<Vec> scaledRowSumsOf(Mat aij);
/// See Preconditioner::jacobiWeights().
Owned<Vec> jacobiWeightsOf(Mat aij);

/// A copy with only the diagonal in the rows and columns where `free` is 0, so that an entry which
/// comes free can still move. The matrix itself, if its type cannot do that.
Owned<Mat> restrictedTo(Mat matrix, Vec free, Vec diagonal);

/// A copy with `fraction` of the largest diagonal entry added to all; null if the type cannot.
Owned<Mat> shifted(Mat matrix, double fraction);

}  // namespace a2gd
