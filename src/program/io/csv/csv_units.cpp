#include "io/csv/csv_units.hpp"

#include <algorithm>
#include <cctype>

namespace a2gd {
namespace {

bool isOneOf(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

bool isAsciiLetter(char c) { return std::isalpha(static_cast<unsigned char>(c)) != 0; }

/// The length of the space, plain or no-break, that starts the text; 0 if none does.
std::size_t spaceLength(std::string_view text) {
  for (const std::string_view space : {" ", "\u00a0", "\u202f"}) {
    if (text.substr(0, space.size()) == space) return space.size();
  }
  return 0;
}

/// Where the first run of digits ends, with the marks, spaces and exponent between them.
std::size_t endOfDigits(std::string_view field) {
  std::size_t end = std::find_if(field.begin(), field.end(), isDigit) - field.begin();
  for (std::size_t next = end; next < field.size() && isDigit(field[next]);) {
    end = ++next;
    const std::string_view rest = field.substr(end);
    if (rest.find_first_of("eE") == 0) {
      next += rest.find_first_of("+-") == 1 ? 2 : 1;
    } else {
      next += rest.find_first_of(".,'") == 0 ? 1 : spaceLength(rest);
    }
  }
  return end;
}

/// Not the end of an ordinal, a range, a date or a phrase.
bool couldBeUnit(std::string_view word) {
  if (word.empty() || word.size() > 20 || std::count(word.begin(), word.end(), ' ') > 1 ||
      isOneOf(foldCase(word), {"st", "nd", "rd", "th"})) {
    return false;
  }
  const bool dash = word.substr(0, 2) == "\xe2\x80";  // and other punctuation
  const bool beyondAscii = (word[0] & 0x80) != 0;
  if (dash || !(beyondAscii || isAsciiLetter(word[0]) || word.find_first_of("\"'$%/") == 0)) {
    return false;
  }
  // Digits only occur as in m2, s^-1 and g/100ml.
  const std::size_t digit = word.find_first_of("0123456789");
  if (digit == std::string_view::npos) return true;
  return digit > 1 && word[digit - 1] != 'm' && word[digit - 1] != 't'
             ? word.find_first_of("^-/", digit - 1) == digit - 1 && word[0] != '/'
             : isOneOf(word.substr(digit - 1, 3), {"m2", "m3", "m2/", "m3/", "t2", "t3"});
}

std::string unitKey(std::string_view unit) {
  std::string key = foldCase(unit);
  if (key.size() > 1 && key.back() == '.') key.pop_back();
  if (key.size() > 2 && key.back() == 's' && isAsciiLetter(key[key.size() - 2])) key.pop_back();
  return key;
}

/// How often something occurs in a column, and in how many spellings.
struct Frequency {
  std::int64_t rows = 0;
  std::int64_t spellings = 0;

  Frequency& operator+=(const Frequency& other) {
    rows += other.rows;
    spellings += other.spellings;
    return *this;
  }
};

/// The fields of a column that are a number and a word.
class NumbersWithWords {
 public:
  void add(const Quantity& quantity, std::int64_t rows) {
    total_ += {rows, 1};
    repeats_ = (byWord_[unitKey(quantity.word)] += {rows, 1}).spellings > 1 || repeats_;
    fractions_ = fractions_ || quantity.number.find_first_of(".,") != std::string_view::npos;
    const bool joined = quantity.number.end() == quantity.word.begin();
    codes_ = codes_ && joined && quantity.word.size() == 1;
  }

  /// Whether the words are units, even if mixed, and not part of names such as "3B", "2 Medium" or
  /// "12 Elm Road". A word that is the exception among bare numbers is no unit of theirs.
  bool areMeasurements(std::int64_t bareRows) const {
    if (total_.rows < bareRows || (bareRows > 0 && total_.spellings == 1)) return false;
    return byWord_.size() == 1 || fractions_ || (repeats_ && !codes_ && byWord_.size() <= 6);
  }

  const Frequency& total() const { return total_; }

 private:
  Frequency total_;
  std::map<std::string, Frequency> byWord_;
  bool repeats_ = false;
  bool fractions_ = false;
  bool codes_ = true;
};

}  // namespace

bool isGapMark(std::string_view field) {
  if (field.empty() || isDigit(field.front()) || isDigit(field.back())) return false;
  const bool spreadsheetError = field[0] == '#' && (field.back() == '!' || field.back() == '?');
  return spreadsheetError || field.find_first_not_of("-.?*_/") == std::string_view::npos ||
         isOneOf(foldCase(field),
                 {"\u2013", "\u2014", "\u2212", "...", "none", "nil", "null", "missing", "unknown",
                  "na", "n/a", "n.a.", "<na>", "nan", "\\n"});
}

std::optional<Quantity> asQuantity(std::string_view field) {
  if (looksNumeric(field)) return Quantity{field, signOfUnit(field), {}};
  const std::string_view number = field.substr(0, endOfDigits(field));
  std::string_view word = field.substr(number.size());
  while (const std::size_t length = spaceLength(word)) word.remove_prefix(length);
  if (!couldBeUnit(word) || !looksNumeric(number)) return std::nullopt;
  return Quantity{number, signOfUnit(number), word};
}

bool sameUnit(std::string_view a, std::string_view b) {
  if (a == b) return true;
  if (a.empty() || b.empty() || unitKey(a) != unitKey(b)) return false;
  const bool milliAndMega = unitKey(a).size() <= 3 && unitKey(a)[0] == 'm' && a[0] != b[0] &&
                            a.substr(1) == b.substr(1) && !isOneOf(unitKey(a), {"ml", "min"});
  return !milliAndMega;
}

bool goesWithoutSaying(std::string_view unit, double value) {
  if (unit == "%") return std::abs(value) <= 1;
  const std::size_t sign = signOfUnit(unit).size();
  const std::string word = unitKey(unit.substr(sign));
  const bool multiplies = unit == "M" || (sign > 0 && word == "m") ||
                          isOneOf(word, {"k", "b", "bn", "mn", "thousand", "million", "billion"});
  return value == 0 || !multiplies;
}

bool isPlainUnit(std::string_view unit) { return unit == signOfUnit(unit); }

std::optional<std::string> unitOfNumbers(const WordCounts& fields) {
  Frequency numbers;
  Frequency words;
  NumbersWithWords withWords;
  std::int64_t gaps = 0;
  std::int64_t zeros = 0;  // need no unit
  WordCounts units;
  for (const auto& [field, rows] : fields) {
    const std::optional<Quantity> quantity = asQuantity(field);
    if (isGapMark(field)) {
      gaps += rows;
    } else if (!quantity) {
      words += {rows, 1};
    } else if (quantity->word.empty()) {
      numbers += {rows, 1};
      if (parseReal(field) == 0) zeros += rows;
    } else {
      withWords.add(*quantity, rows);
    }
    if (quantity && !quantity->unit().empty()) units[quantity->unit()] += rows;
  }
  const bool measured = withWords.areMeasurements(numbers.rows - zeros);
  const bool mostlyPlain = numbers.rows >= words.rows + withWords.total().rows + gaps;
  (measured ? numbers : words) += withWords.total();
  const bool fewWords = 8 * words.spellings <= numbers.spellings || 10 * words.rows <= numbers.rows;
  if (numbers.rows == 0 || !(mostlyPlain || fewWords)) return std::nullopt;

  std::pair<std::int64_t, std::string> usual;
  for (const auto& [unit, rows] : units) {
    if (measured || isPlainUnit(unit)) usual = std::max(usual, {rows, unit});
  }
  return usual.second;
}

}  // namespace a2gd
