// Columns that name or date their rows, and so say nothing about new rows.
#pragma once

#include "io/data_set.hpp"

namespace a2gd {

/// "identifiers" or "dates or times" if a column of categories, from that many rows, looks so.
const char* suspectCategories(const std::vector<std::string>& categories, std::int64_t rows);

/// The same for the first fields of a numeric column.
const char* suspectNumbers(const std::string& name, const std::vector<std::string_view>& fields);

}  // namespace a2gd
