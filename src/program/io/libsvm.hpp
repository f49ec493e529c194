// The LIBSVM format: "label index:value index:value ... # comment".
#pragma once

#include <ostream>

#include "io/data_set.hpp"

namespace a2gd {

/// Reads training data, or new data for the model that has the schema `trained`. Collective.
DataSet readLibsvm(MPI_Comm comm, const std::string& path, const ReadOptions& options,
                   const DataSchema* trained);

/// Appends the rows, with indices from 1 and the labels of numberedClasses().
void writeLibsvm(std::ostream& stream, const LabeledRows& rows, ClassIndex classCount = 2);

}  // namespace a2gd
