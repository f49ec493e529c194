// The LIBSVM format: "label index:value index:value ... # comment".
#pragma once

#include <ostream>

#include "io/data_set.hpp"

namespace a2gd {

/// Reads training data, or new data for the model that has the schema `trained`. Collective.
DataSet readLibsvm(MPI_Comm comm, const std::string& path, const ReadOptions& options,
                   const DataSchema* trained);

/// Appends the rows, with labels -1 and +1 and indices from 1.
void writeLibsvm(std::ostream& stream, const LabeledRows& rows);

}  // namespace a2gd
