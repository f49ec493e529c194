// Evens out the work of the ranks.
#pragma once

#include <mpi.h>

#include "io/labeled_rows.hpp"

namespace a2gd {

/// Moves rows, in their order, so that ranks hold about equal nonzeros. Does nothing if no rank is
/// more than 3% above the mean. Collective.
void balanceRows(MPI_Comm comm, LabeledRows& rows);

}  // namespace a2gd
