// The pass over a training file that finds its categories.
#pragma once

#include "io/csv/csv_columns.hpp"

namespace a2gd {

/// Settles the columns that planColumns() left as OneHot. One that all the rows show to be numeric
/// becomes so, unless `forced`, and the others get their role and their categories. Collective.
void surveyCategories(MPI_Comm comm, const CsvTable& table, const ReadOptions& options,
                      const std::vector<bool>& forced, DataSet& data);

}  // namespace a2gd
