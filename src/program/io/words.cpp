#include "io/words.hpp"

#include <algorithm>
#include <clocale>
#include <cstdlib>
#include <cwctype>

#include "io/numbers.hpp"
#include "support/exchange.hpp"

namespace a2gd {
namespace {

/// Null on a system without one, where only ASCII letters fold.
locale_t utf8Locale() {
  for (const char* name : {"C.UTF-8", "en_US.UTF-8"}) {
    if (locale_t found = newlocale(LC_CTYPE_MASK, name, nullptr)) return found;
  }
  return nullptr;
}

std::string foldBeyondAscii(const std::string& text) {
  static locale_t utf8 = utf8Locale();
  if (!utf8) return text;
  locale_t previous = uselocale(utf8);
  std::wstring wide(text.size() + 1, 0);
  std::string result = text;
  if (std::mbstowcs(wide.data(), text.c_str(), text.size()) <= text.size()) {
    std::wstring lower;
    for (const wchar_t* letter = wide.c_str(); *letter; ++letter) {
      // The sharp s, the final sigma and the micro sign share their capitals with other letters.
      const bool shared = *letter == L'\u03c2' || *letter == L'\u00b5';
      const auto folded =
          static_cast<wchar_t>(std::towlower(shared ? std::towupper(*letter) : *letter));
      lower += folded == L'\u00df' ? L"ss" : std::wstring(1, folded);
    }
    result.resize(MB_CUR_MAX * lower.size());
    result.resize(std::wcstombs(result.data(), lower.c_str(), result.size()));
  }
  uselocale(previous);
  return result;
}

}  // namespace

std::string foldCase(std::string_view text) {
  std::string result(text);
  bool ascii = true;
  for (char& c : result) {
    if (c >= 'A' && c <= 'Z') c += 'a' - 'A';
    ascii = ascii && (c & 0x80) == 0;
  }
  return ascii ? result : foldBeyondAscii(result);
}

std::string caseKey(std::string_view word, LetterCase rule) {
  const auto startsCharacter = [](char c) { return (c & 0xc0) != 0x80; };
  const bool oneLetter = std::count_if(word.begin(), word.end(), startsCharacter) == 1;
  const bool keep = rule == LetterCase::Keep || (rule == LetterCase::MergeWords && oneLetter);
  return keep ? std::string(word) : foldCase(word);
}

WordCounts sumOverRanks(MPI_Comm comm, const WordCounts& counts) {
  std::vector<std::string> words;
  std::vector<std::int64_t> numbers;
  for (const auto& [word, count] : counts) {
    words.push_back(word);
    numbers.push_back(count);
  }
  words = joinEverywhere(comm, words);
  numbers = joinEverywhere(comm, numbers);
  WordCounts sums;
  for (std::size_t i = 0; i < words.size(); ++i) sums[words[i]] += numbers[i];
  return sums;
}

std::string mergeSpellings(WordCounts& counts, LetterCase rule) {
  std::map<std::string, const WordCounts::value_type*> usual;
  for (const auto& entry : counts) {
    const WordCounts::value_type*& best = usual[caseKey(entry.first, rule)];
    if (!best || entry.second >= best->second) best = &entry;
  }
  WordCounts merged;
  std::string example;
  for (const auto& [word, count] : counts) {
    const std::string& name = usual.at(caseKey(word, rule))->first;
    merged[name] += count;
    if (example.empty() && name != word) example = excerpt(word) + " as " + excerpt(name);
  }
  counts = std::move(merged);
  return example;
}

std::size_t WordCounter::addNew(std::string_view word) {
  numbers_.emplace(words_.emplace_back(word), size());
  counts_.push_back(0);
  return size() - 1;
}

std::string listed(const std::vector<std::string>& items) {
  constexpr std::size_t kMostListed = 12;
  std::string text;
  for (std::size_t i = 0; i < std::min(items.size(), kMostListed); ++i) {
    text.append(i > 0 ? ", " : "").append(items[i]);
  }
  if (items.size() > kMostListed) text += concat(" and ", items.size() - kMostListed, " more");
  return text;
}

}  // namespace a2gd
