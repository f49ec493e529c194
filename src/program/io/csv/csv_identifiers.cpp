#include "io/csv/csv_identifiers.hpp"

#include <algorithm>
#include <cctype>

#include "io/numbers.hpp"

namespace a2gd {
namespace {

constexpr const char* kIdentifiers = "identifiers";
constexpr const char* kDates = "dates or times";
constexpr std::size_t kFewestToJudge = 5;

/// The text with 9 for each run of digits and M for each English month: "9 M 9" for "1 May 2020".
std::string shapeOf(const std::string& text) {
  constexpr std::string_view kMonths =
      " january february march april may june july august september october november december";
  const std::string folded = foldCase(text);
  std::string shape;
  for (std::size_t i = 0; i < folded.size();) {
    const bool digits = isDigit(folded[i]);
    const std::size_t end =
        std::min(folded.size(),
                 folded.find_first_not_of(digits ? "0123456789" : "abcdefghijklmnopqrstuvwxyz", i));
    const bool month =
        end >= i + 3 && kMonths.find(' ' + folded.substr(i, end - i)) != kMonths.npos;
    shape += digits ? '9' : month ? 'M' : folded[i];
    i = std::max(end, i + 1);
  }
  return shape;
}

bool looksLikeDate(const std::string& text) {
  const std::string shape = shapeOf(text);
  const auto has = [&](const char* part) { return shape.find(part) != std::string::npos; };
  return has("9-9-9") || has("9/9/9") || has("9.9.9") || has("9:9") || (has("M") && has("9"));
}

bool isCompactDate(std::int64_t number) {
  const std::int64_t month = number / 100 % 100;
  const std::int64_t day = number % 100;
  return number > 19000000 && number < 21000000 && month >= 1 && month <= 12 && day >= 1 &&
         day <= 31;
}

/// As "id", "Patient ID", "user_id" and "PassengerId" do, and "acid" does not.
bool endsWithId(const std::string& name) {
  if (name.size() < 2 || foldCase(name.substr(name.size() - 2)) != "id") return false;
  if (name.size() == 2) return true;
  const auto before = static_cast<unsigned char>(name[name.size() - 3]);
  return !std::isalpha(before) || (std::islower(before) && name[name.size() - 2] == 'I');
}

}  // namespace

const char* suspectCategories(const std::vector<std::string>& categories, std::int64_t rows) {
  const std::size_t count = categories.size();
  if (count < kFewestToJudge) return nullptr;
  const std::size_t dates = std::count_if(categories.begin(), categories.end(), looksLikeDate);
  if (2 * dates > count) return kDates;
  const auto total = static_cast<std::size_t>(rows);
  return count == total || (count >= 10 && 2 * count >= total) ? kIdentifiers : nullptr;
}

const char* suspectNumbers(const std::string& name, const std::vector<std::string_view>& fields) {
  std::vector<std::int64_t> numbers;
  for (const std::string_view field : fields) {
    const std::optional<std::int64_t> number = parseInteger(field);
    if (!number || *number < 0) return nullptr;
    numbers.push_back(*number);
  }
  const std::size_t count = numbers.size();
  if (count < kFewestToJudge) return nullptr;
  if (std::all_of(numbers.begin(), numbers.end(), isCompactDate)) return kDates;

  const bool ascending = std::is_sorted(numbers.begin(), numbers.end());
  std::sort(numbers.begin(), numbers.end());
  const std::int64_t median = numbers[count / 2];
  const auto range = static_cast<std::size_t>(numbers.back() - numbers.front());
  const std::size_t distinct = std::unique(numbers.begin(), numbers.end()) - numbers.begin();
  if (endsWithId(name) && distinct >= kFewestToJudge) return kIdentifiers;
  // Counts and amounts repeat by chance, unless they are large; without a name, those are suspect.
  const bool serial = ascending || range < 2 * count || (name.empty() && median >= 100000);
  return distinct == count && count >= 20 && serial ? kIdentifiers : nullptr;
}

}  // namespace a2gd
