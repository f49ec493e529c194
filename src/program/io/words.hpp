// The distinct words of a column, and which of them are one word in another letter case.
#pragma once

#include <mpi.h>

#include <cstdint>
#include <deque>
#include <map>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace a2gd {

/// Which spellings are one. By default all but single letters, which are often codes. MergeAscii
/// stands in for that where the encoding is a guess.
enum class LetterCase { MergeWords, Keep, MergeAll, MergeAscii };

/// The rule for words of which some rank has had to guess the encoding, or has not. Collective.
LetterCase safeRule(MPI_Comm comm, LetterCase chosen, bool hasGuessed);

constexpr const char* kKeepCaseAdvice = " (-letter_case keep holds them apart)";

/// A generous bound, by which a reader can tell early that a column has too many words.
constexpr std::size_t kSpellingsOfAWord = 8;

/// The UTF-8 text in lower case, and with one form for each character, for comparisons.
std::string foldCase(std::string_view text);

/// Equal for spellings that `rule` makes one. Merging also overlooks a final full stop.
std::string caseKey(std::string_view word, LetterCase rule);

using WordCounts = std::map<std::string, std::int64_t>;

/// Collective.
WordCounts sumOverRanks(MPI_Comm comm, const WordCounts& counts);

/// Leaves each word under its most frequent spelling. Returns an example, "'Yes' as 'yes'", or
/// nothing if no two were one.
std::string mergeSpellings(WordCounts& counts, LetterCase rule);

/// Numbers words in their order of appearance, and counts them.
class WordCounter {
 public:
  std::size_t add(std::string_view word) {
    const auto found = numbers_.find(word);
    const std::size_t number = found == numbers_.end() ? addNew(word) : found->second;
    ++counts_[number];
    return number;
  }

  std::size_t size() const { return counts_.size(); }
  const std::string& word(std::size_t number) const { return words_[number]; }
  std::int64_t count(std::size_t number) const { return counts_[number]; }

 private:
  std::size_t addNew(std::string_view word);

  std::deque<std::string> words_;  ///< never moves them, so numbers_ may point into it
  std::vector<std::int64_t> counts_;
  std::unordered_map<std::string_view, std::size_t> numbers_;
};

/// "a, b, c and 4 more"
std::string listed(const std::vector<std::string>& items);

}  // namespace a2gd
