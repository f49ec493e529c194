// Decides what each column of a training file is.
#pragma once

#include "io/csv/csv_sample.hpp"

namespace a2gd {

/// For each column of a schema, its field in the rows of a file.
using FieldMap = std::vector<std::optional<std::size_t>>;

/// A file, and where the columns of a schema are in it.
struct CsvTable {
  std::string path;
  CsvDialect dialect;
  FieldMap fields;
  bool gapMarksInLabels = false;  ///< whether a dash there is a missing label, and not a class
};

/// "'age'" or, without a name, "3".
std::string columnTitle(const std::vector<CsvColumn>& columns, std::size_t index);

/// The field that `option` asks for, by one of `names` or by its number.
std::size_t findColumn(const CsvSample& sample, const std::vector<std::string>& names,
                       const char* option, const std::string& wanted);

/// Names the columns in the schema of `data`, and gives them the roles that the options and the
/// sample call for. A column that the sample does not show to be numeric is OneHot, with no
/// categories yet; `forced` tells which of those the user asked for.
CsvTable planColumns(CsvSample& sample, const ReadOptions& options, DataSet& data,
                     std::vector<bool>& forced);

}  // namespace a2gd
