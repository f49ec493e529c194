// Writes classification data as CSV.
#pragma once

#include <ostream>

#include "io/labeled_rows.hpp"

namespace a2gd {

/// "x1,x2,...,label"
void writeCsvHeader(std::ostream& stream, FeatureIndex features);

/// Appends the rows in full, with the labels of numberedClasses().
void writeCsvRows(std::ostream& stream, const LabeledRows& rows, FeatureIndex features,
                  ClassIndex classCount = 2);

}  // namespace a2gd
