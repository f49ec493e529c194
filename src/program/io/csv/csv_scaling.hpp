// The means and scales of the numeric and ordinal columns of a CSV file.
#pragma once

#include "io/data_set.hpp"

namespace a2gd {

/// Finds each column's mean and, to standardize, its center and scale. NaN in the rows is a missing
/// value, which counts as the mean. Collective.
void measureColumns(MPI_Comm comm, bool standardize, DataSet& data);

/// Puts the mean in for NaN, and applies the centers and scales.
void scaleRows(DataSet& data);

}  // namespace a2gd
