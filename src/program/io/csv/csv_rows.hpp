// Passes over a rank's share of the rows of a CSV file. All are collective.
#pragma once

#include "io/csv/csv_columns.hpp"

namespace a2gd {

/// A file, and where the columns of a schema are in it.
struct CsvTable {
  std::string path;
  CsvDialect dialect;
  FieldMap fields;
};

/// Settles the columns that planColumns() left as OneHot: one with no more words than numbers is
/// numeric after all, unless `forced`, and the others get their role and their categories.
void surveyCategories(MPI_Comm comm, const CsvTable& table, const ReadOptions& options,
                      const std::vector<bool>& forced, std::vector<CsvColumn>& columns);

/// Fills the rows, unscaled, under the schema that `data` has. Training finds the classes and needs
/// every label. Returns how many fields, on all ranks, held a category that the schema lacks.
std::int64_t encodeRows(MPI_Comm comm, const CsvTable& table, const ReadOptions& options,
                        bool training, DataSet& data);

}  // namespace a2gd
