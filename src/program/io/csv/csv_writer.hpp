// Writes classification data as CSV.
#pragma once

#include <ostream>

#include "io/labeled_rows.hpp"

namespace a2gd {

/// "x1,x2,...,label"
void writeCsvHeader(std::ostream& stream, FeatureIndex features);

/// Appends the rows in full, with labels -1 and 1.
void writeCsvRows(std::ostream& stream, const LabeledRows& rows, FeatureIndex features);

}  // namespace a2gd
