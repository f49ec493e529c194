// Finds a model's columns in a new CSV file.
#pragma once

#include "io/csv/csv_columns.hpp"

namespace a2gd {

/// Matches by name if both have a header, and else by position. The schema of `data` is the
/// model's; a column in it that has no unit takes the file's.
CsvTable matchColumns(CsvSample& sample, const ReadOptions& options, DataSet& data);

}  // namespace a2gd
