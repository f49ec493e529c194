#include "io/words.hpp"

#include <unicode/bytestream.h>
#include <unicode/normalizer2.h>

#include <algorithm>

#include "io/numbers.hpp"
#include "support/exchange.hpp"

namespace a2gd {
namespace {

using UnicodeForm = const icu::Normalizer2* (*)(UErrorCode&);

std::string inUnicodeForm(UnicodeForm form, std::string_view text) {
  UErrorCode status = U_ZERO_ERROR;
  std::string result;
  icu::StringByteSink<std::string> sink(&result);
  if (const icu::Normalizer2* normalizer = form(status)) {
    const icu::StringPiece piece(text.data(), static_cast<std::int32_t>(text.size()));
    normalizer->normalizeUTF8(0, piece, sink, nullptr, status);
  }
  if (U_FAILURE(status)) throw Error(concat("cannot compare text: ", u_errorName(status)));
  return result;
}

}  // namespace

std::string foldCase(std::string_view text) {
  return inUnicodeForm(icu::Normalizer2::getNFKCCasefoldInstance, text);
}

LetterCase safeRule(MPI_Comm comm, LetterCase chosen, bool hasGuessed) {
  const bool isInDoubt = allReduce(comm, hasGuessed ? 1 : 0) > 0;
  return isInDoubt && chosen == LetterCase::MergeWords ? LetterCase::MergeAscii : chosen;
}

std::string caseKey(std::string_view word, LetterCase rule) {
  if (rule == LetterCase::MergeAscii) {
    const bool isAscii =
        std::all_of(word.begin(), word.end(), [](unsigned char c) { return c < 0x80; });
    rule = isAscii ? LetterCase::MergeWords : LetterCase::Keep;
  }
  if (rule == LetterCase::Keep) return std::string(word);
  if (word.size() > 1 && word.back() == '.' && word.front() != '.') word.remove_suffix(1);
  std::string composed = inUnicodeForm(icu::Normalizer2::getNFKCInstance, word);
  const auto startsCharacter = [](char c) { return (c & 0xc0) != 0x80; };
  const bool oneLetter = std::count_if(composed.begin(), composed.end(), startsCharacter) == 1;
  if (rule == LetterCase::MergeWords && oneLetter) return composed;
  return foldCase(word);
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
