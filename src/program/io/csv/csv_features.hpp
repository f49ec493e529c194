// Turns the rows of a CSV file into features.
#pragma once

#include "io/csv/csv_columns.hpp"

namespace a2gd {

/// Fills the rows under the schema that `data` has, unscaled and with NaN where a mean is to stand
/// in. Training finds the classes and needs every label. Collective.
void encodeRows(MPI_Comm comm, const CsvTable& table, const ReadOptions& options, bool training,
                DataSet& data);

}  // namespace a2gd
