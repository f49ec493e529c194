// Decides what each column of a CSV file is.
#pragma once

#include "io/csv/csv_sample.hpp"

namespace a2gd {

/// For each column of a schema, its field in the rows of a file.
using FieldMap = std::vector<std::optional<std::size_t>>;

/// "'age'" or, without a name, "3".
std::string columnTitle(const std::vector<CsvColumn>& columns, std::size_t index);

/// Names the columns of a training file, and gives them the roles that the options and the sample
/// call for. A column that the sample does not show to be numeric is OneHot, with no categories
/// yet; `forced` tells which of those the user asked for.
std::vector<CsvColumn> planColumns(CsvSample& sample, const ReadOptions& options,
                                   std::vector<bool>& forced);

/// Finds a model's columns in a new file: by name if both have a header, and else by position.
FieldMap matchColumns(CsvSample& sample, const ReadOptions& options,
                      const std::vector<CsvColumn>& columns);

}  // namespace a2gd
