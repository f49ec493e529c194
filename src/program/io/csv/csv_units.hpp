// Numbers with units, marks for gaps, and how to tell a column of them from a column of words.
#pragma once

#include "io/csv/csv_numbers.hpp"
#include "io/words.hpp"

namespace a2gd {

/// Whether the field is a dash, a dot, "None" or the like. Among numbers, that is a missing value.
bool isGapMark(std::string_view field);

/// A field that is a number, with or without a unit.
struct Quantity {
  std::string_view number;  ///< for NumberStyle::parse(), so with any sign of currency or per cent
  std::string_view sign;    ///< that sign
  std::string_view word;    ///< "mg" in "5 mg"

  std::string unit() const { return std::string(sign).append(word); }
};

std::optional<Quantity> asQuantity(std::string_view field);

/// Whether the spellings are of one unit, as "Year" and "years" are, and "mW" and "MW" are not.
bool sameUnit(std::string_view a, std::string_view b);

/// Whether `value`, written without a unit, can be trusted to mean the same in a column that has
/// `unit`. It cannot in one of "5k" or, if above 1, in one of "5%".
bool goesWithoutSaying(std::string_view unit, double value);

/// Whether a field that has `unit` means what the bare number does in a column that has none.
bool isPlainUnit(std::string_view unit);

/// The usual unit, perhaps "", of a column with these fields; nothing if it is a column of words.
std::optional<std::string> unitOfNumbers(const WordCounts& fields);

}  // namespace a2gd
