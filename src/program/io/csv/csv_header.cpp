// The part of CsvSample that tells the rows above the data: names, and units.
#include <algorithm>
#include <set>

#include "io/class_labels.hpp"
#include "io/csv/csv_sample.hpp"
#include "io/csv/csv_units.hpp"

namespace a2gd {

bool CsvSample::startsWithNumberedColumns() const {
  const std::vector<std::string>& first = firstRecord();
  const std::size_t from = first[0].empty() ? 1 : 0;
  std::size_t end = from;
  while (end < width() && first[end] == std::to_string(end - from)) ++end;
  if (end < 2 || end + 1 < width()) return false;
  if (from == 1) return true;
  const auto hasFractions = [this](std::size_t column) {
    const std::vector<std::string_view> later = fieldsOf(column, 1);
    return !later.empty() && std::none_of(later.begin(), later.end(), parseInteger);
  };
  // A row of data may well start with a 0.
  for (std::size_t column = 1; column < end; ++column) {
    if (hasFractions(column) && hasFractions(0)) return true;
  }
  return false;
}

bool CsvSample::startsWithNumber(std::size_t column) const {
  const std::optional<Quantity> quantity = asQuantity(firstRecord()[column]);
  return quantity && (quantity->word.empty() || records_.size() == 1 ||
                      !isPlainUnit(unitOfColumn(column, 1).value_or("")));
}

/// Whether it is a word that does not come again, in a column where words do.
bool CsvSample::startsWithNewCategory(std::size_t column) const {
  const std::vector<std::string_view> later = fieldsOf(column, 1);
  std::set<std::string> words;
  for (const std::string_view field : later) words.insert(foldCase(field));
  return !later.empty() && 3 * words.size() <= later.size() &&
         words.count(foldCase(firstRecord()[column])) == 0;
}

CsvSample::Header CsvSample::judgeHeader(std::size_t labelColumn) const {
  const std::vector<std::string>& first = firstRecord();
  const auto presentIf = [](bool holds) { return holds ? Header::present : Header::absent; };
  const bool hasNumber = std::any_of(first.begin(), first.end(), looksNumeric);
  if (arff_ || startsWithNumberedColumns()) return Header::present;
  if (records_.size() == 1) return presentIf(!hasNumber);
  std::set<std::string> laterLabels;
  for (const std::string_view label : fieldsOf(labelColumn, 1))
    laterLabels.insert(foldCase(canonicalLabel(label, ',')));
  std::size_t wordsOverNumbers = 0, numbersOverNumbers = 0, newCategories = 0, oldCategories = 0;
  bool wholeNumbers = true;     // a name may be a year, but hardly a fraction
  bool countsUp = width() > 2;  // as pandas names columns that have no names
  for (std::size_t column = 0; column < width(); ++column) {
    countsUp = countsUp && first[column] == std::to_string(column);
    if (dialect_.isMissing(first[column]) || isGapMark(first[column])) continue;
    if (unitOfColumn(column, 1)) {
      ++(startsWithNumber(column) ? numbersOverNumbers : wordsOverNumbers);
      wholeNumbers = wholeNumbers && parseInteger(first[column]);
    } else if (column != labelColumn) {
      const std::vector<std::string_view> later = fieldsOf(column, 1);
      newCategories += startsWithNewCategory(column);
      oldCategories += std::find(later.begin(), later.end(), first[column]) != later.end();
    }
  }
  const std::string& label = first[labelColumn];
  // A name may happen to be a class, as y is in "u,v,y".
  if (laterLabels.count(foldCase(canonicalLabel(label, ','))) > 0) {
    const std::size_t names =
        hasNumber ? 0 : wordsOverNumbers + (oldCategories == 0 ? newCategories : 0);
    return names > 1 ? Header::present : names == 1 || countsUp ? Header::doubtful : Header::absent;
  }
  if (countsUp || wordsOverNumbers > 0) return Header::present;
  if (dialect_.isMissing(label) || isGapMark(label) || looksNumeric(label) || !wholeNumbers)
    return Header::absent;
  // A word that is neither class names the label. In a file sorted by class, only one may show.
  return presentIf(laterLabels.size() >= 2 ||
                   (numbersOverNumbers == 0 && records_.size() >= kSampleRecords));
}

std::vector<std::string> CsvSample::namesInFirstRecord() const {
  std::vector<std::string> names = firstRecord();
  if (names[0].substr(0, 2) == "# ") names[0].erase(0, 2);  // as NumPy writes a header
  return names;
}

void CsvSample::dropFirstRecord() {
  dialect_.linesBeforeRows = records_.front().lastLine;
  records_.erase(records_.begin());
}

std::vector<std::string> CsvSample::takeHeader() {
  std::vector<std::string> names = namesInFirstRecord();
  dropFirstRecord();
  hasHeader_ = true;
  dialect_.header = repeatable_;
  return names;
}

bool CsvSample::startsWithUnits() const {
  if (records_.size() < 2) return false;
  bool wordOverNumbers = false;
  for (std::size_t column = 0; column < width(); ++column) {
    const std::string& field = firstRecord()[column];
    if (dialect_.isMissing(field) || isGapMark(field)) continue;
    const std::vector<std::string_view> later = fieldsOf(column, 1);
    const auto isField = [key = foldCase(field)](auto other) { return foldCase(other) == key; };
    if (startsWithNumber(column) || std::any_of(later.begin(), later.end(), isField)) return false;
    wordOverNumbers = wordOverNumbers || unitOfColumn(column, 1);
  }
  return wordOverNumbers;
}

std::vector<std::string> CsvSample::takeUnits() {
  std::vector<std::string> units = firstRecord();
  dropFirstRecord();
  unitsLine_ = dialect_.linesBeforeRows;
  for (std::string& unit : units) {
    if (unit.size() > 2 && unit.find_first_of("([") == 0) unit = unit.substr(1, unit.size() - 2);
    // Under "%" or "thousands", a bare number is not what the same number with that unit is.
    if (dialect_.isMissing(unit) || isGapMark(unit) || !goesWithoutSaying(unit, 2)) unit.clear();
  }
  return units;
}

}  // namespace a2gd
