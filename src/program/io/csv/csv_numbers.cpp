#include "io/csv/csv_numbers.hpp"

#include <algorithm>

namespace a2gd {
namespace {

constexpr std::string_view kNoBreak = "\u00a0";
constexpr std::string_view kNarrowNoBreak = "\u202f";

using Affixes = std::initializer_list<std::string_view>;

const Affixes kCurrencies{"US$",    "R$",  "$",   "\u20ac", "\u00a3", "\u00a5",
                          "\u20b9", "USD", "EUR", "GBP",    "CHF"};

bool dropPrefix(std::string_view& text, Affixes prefixes) {
  for (const std::string_view prefix : prefixes) {
    if (text.substr(0, prefix.size()) != prefix) continue;
    text.remove_prefix(prefix.size());
    return true;
  }
  return false;
}

bool dropSuffix(std::string_view& text, Affixes suffixes) {
  for (const std::string_view suffix : suffixes) {
    if (text.size() < suffix.size() || text.substr(text.size() - suffix.size()) != suffix) continue;
    text.remove_suffix(suffix.size());
    return true;
  }
  return false;
}

std::string_view takeDigits(std::string_view& text) {
  const std::size_t count = std::find_if_not(text.begin(), text.end(), isDigit) - text.begin();
  const std::string_view digits = text.substr(0, count);
  text.remove_prefix(count);
  return digits;
}

}  // namespace

std::string_view signOfUnit(std::string_view number) {
  for (const std::string_view currency : kCurrencies) {
    if (number.find(currency) != std::string_view::npos) return currency;
  }
  return number.find('%') == std::string_view::npos ? "" : "%";
}

std::optional<double> NumberStyle::parseDecorated(std::string_view field) const {
  if (std::none_of(field.begin(), field.end(), isDigit)) return std::nullopt;
  const Affixes spaces{" ", kNoBreak, kNarrowNoBreak};
  const Affixes minuses{"-", "\u2212"};

  bool negative = dropPrefix(field, {"("});
  if (negative && !dropSuffix(field, {")"})) return std::nullopt;
  negative = negative || dropPrefix(field, minuses);
  if (dropPrefix(field, kCurrencies)) dropPrefix(field, spaces);
  negative = negative || dropPrefix(field, minuses);
  negative = negative || dropSuffix(field, minuses);  // as accounting programs write it
  if (!negative) dropPrefix(field, {"+"});
  const bool percent = dropSuffix(field, {"%"});
  if (percent || dropSuffix(field, kCurrencies)) dropSuffix(field, spaces);

  std::string plain(takeDigits(field));
  const bool mayGroup = !plain.empty() && plain.size() <= 3 && plain[0] != '0';
  while (mayGroup && (dropPrefix(field, spaces) || dropPrefix(field, {"'", "\u2019"}) ||
                      (certain && dropPrefix(field, {decimalMark == '.' ? "," : "."})))) {
    const std::string_view group = takeDigits(field);
    if (group.size() != 3) return std::nullopt;
    plain += group;
  }
  plain += field;
  if (plain.empty() || !(isDigit(plain[0]) || plain[0] == decimalMark)) return std::nullopt;
  const std::optional<double> value = parseReal(percent ? plain + "e-2" : plain, decimalMark);
  return value && negative ? -*value : value;
}

}  // namespace a2gd
