#include "io/numbers.hpp"

#include <algorithm>
#include <array>

namespace a2gd {

std::optional<std::string> takeQuoted(std::string_view& text) {
  const char quote = text[0];
  std::string inside;
  for (std::size_t at = 1; at < text.size() && text[at] != '\n'; ++at) {
    const char next = at + 1 < text.size() ? text[at + 1] : '\0';
    if (text[at] == '\\' ? next == quote || next == '\\' : text[at] == quote && next == quote) {
      ++at;
    } else if (text[at] == quote) {
      text.remove_prefix(at + 1);
      return inside;
    }
    inside += text[at];
  }
  return std::nullopt;
}

std::string excerpt(std::string_view word) {
  std::size_t length = std::min<std::size_t>(word.size(), 40);
  while (length > 0 && length < word.size() && (word[length] & 0xc0) == 0x80) --length;
  std::string text(word.substr(0, length));
  std::replace_if(
      text.begin(), text.end(), [](unsigned char c) { return c < ' ' || c == 0x7f; }, ' ');
  return '\'' + text + (length < word.size() ? "...'" : "'");
}

std::string formatReal(double value) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
}

std::optional<double> parseUnusualReal(std::string_view word, char decimalMark) {
  constexpr std::string_view kUnicodeMinus = "\xe2\x88\x92";
  const bool unicodeMinus = word.substr(0, 3) == kUnicodeMinus;
  const bool negative = unicodeMinus || word.substr(0, 1) == "-";
  if (negative || word.substr(0, 1) == "+") word.remove_prefix(unicodeMinus ? 3 : 1);
  if (word.empty() || !(isDigit(word[0]) || word[0] == decimalMark)) return std::nullopt;

  std::string text(word);
  if (const std::size_t d = text.find_first_of("dD"); d != std::string::npos) text[d] = 'e';
  double value = NAN;
  const char* const end = text.data() + text.size();
  const fast_float::parse_options options(fast_float::chars_format::general, decimalMark);
  // Later releases of fast_float flag an underflow, but still store its zero.
  const auto result = fast_float::from_chars_advanced(text.data(), end, value, options);
  if (result.ptr != end || !std::isfinite(value)) return std::nullopt;
  return negative ? -value : value;
}

}  // namespace a2gd
