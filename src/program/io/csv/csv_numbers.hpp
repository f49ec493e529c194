// Numbers as spreadsheets write them.
#pragma once

#include "io/numbers.hpp"

namespace a2gd {

struct NumberStyle {
  char decimalMark = '.';
  /// Whether the mark is known, so that the other of point and comma can only group thousands.
  bool certain = false;

  /// Also takes grouped thousands, a currency sign, a per cent sign, and parentheses for minus.
  std::optional<double> parse(std::string_view field) const {
    const std::optional<double> plain = parseReal(field, decimalMark);
    return plain ? plain : parseDecorated(field);
  }

  std::optional<double> parseDecorated(std::string_view field) const;
};

/// The sign of a currency, or of per cent, that the number has; empty if none.
std::string_view signOfUnit(std::string_view number);

/// Whether the field is a number with either decimal mark.
inline bool looksNumeric(std::string_view field) {
  return NumberStyle{'.', true}.parse(field) || NumberStyle{',', true}.parse(field);
}

}  // namespace a2gd
