// Classification data in CSV files; docs/data-formats.md has the rules.
#pragma once

#include "io/data_set.hpp"

namespace a2gd {

/// Collective, as is the next.
DataSet readTrainingCsv(MPI_Comm comm, const std::string& path, const ReadOptions& options);

DataSet readNewCsv(MPI_Comm comm, const std::string& path, const ReadOptions& options,
                   const DataSchema& schema);

}  // namespace a2gd
