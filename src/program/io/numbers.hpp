// Words and numbers in a line of text. Parsing is strict, fast and independent of the locale.
#pragma once

#include <fast_float/fast_float.h>

#include <charconv>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace a2gd {

inline bool isBlank(char c) { return c == ' ' || c == '\t' || c == '\f' || c == '\v'; }

inline bool isDigit(char c) { return c >= '0' && c <= '9'; }

inline std::string_view trimmed(std::string_view text) {
  while (!text.empty() && isBlank(text.front())) text.remove_prefix(1);
  while (!text.empty() && isBlank(text.back())) text.remove_suffix(1);
  return text;
}

/// Removes the first word from `text` and returns it; empty if only blanks are left.
inline std::string_view takeWord(std::string_view& text) {
  std::size_t start = 0;
  while (start < text.size() && isBlank(text[start])) ++start;
  std::size_t end = start;
  while (end < text.size() && !isBlank(text[end])) ++end;
  const std::string_view word(text.data() + start, end - start);
  text.remove_prefix(end);
  return word;
}

/// Removes what is between the quote that starts `text` and its partner on that line, and returns
/// it. A quote inside is doubled, or has a backslash. Nothing if there is no partner.
std::optional<std::string> takeQuoted(std::string_view& text);

/// A word of the input for a message: in quotes, cut if long, and without control characters.
std::string excerpt(std::string_view word);

/// The shortest text that parseReal() turns back into `value`.
std::string formatReal(double value);

/// parseReal() for the spellings that fast_float does not take.
std::optional<double> parseUnusualReal(std::string_view word, char decimalMark);

/// The whole word as a finite number, so not NaN, Inf or 1e999. It may have a plus sign, a Unicode
/// minus sign or Fortran's D exponent.
inline std::optional<double> parseReal(std::string_view word, char decimalMark = '.') {
  double value = 0;
  const char* const end = word.data() + word.size();
  const fast_float::parse_options options(fast_float::chars_format::general, decimalMark);
  const auto result = fast_float::from_chars_advanced(word.data(), end, value, options);
  if (result.ec == std::errc() && result.ptr == end && std::isfinite(value)) return value;
  return parseUnusualReal(word, decimalMark);
}

/// The whole word as a decimal integer of 64 bits, with an optional sign.
inline std::optional<std::int64_t> parseInteger(std::string_view word) {
  if (word.size() > 1 && word[0] == '+' && isDigit(word[1])) word.remove_prefix(1);
  std::int64_t value = 0;
  const char* const end = word.data() + word.size();
  const auto result = std::from_chars(word.data(), end, value);
  if (result.ec != std::errc() || result.ptr != end) return std::nullopt;
  return value;
}

}  // namespace a2gd
