// Weka's ARFF is CSV below a list of the columns.
#pragma once

#include "io/text_source.hpp"

namespace a2gd {

struct ArffHeader {
  std::vector<std::string> names;
  std::vector<bool> isNominal;
  std::int64_t lastLine = 0;
};

/// Takes the first line that is neither blank nor a comment.
bool opensArff(std::string_view line);

std::string_view withoutArffComment(std::string_view line);

/// Nothing if the file is not ARFF.
std::optional<ArffHeader> readArffHeader(TextSource& source);

}  // namespace a2gd
