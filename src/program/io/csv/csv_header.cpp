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
  const auto hasNoWholeNumber = [end](const Record& record) {
    return std::none_of(record.fields.begin(), record.fields.begin() + end, parseInteger);
  };
  return records_.size() > 1 && std::all_of(records_.begin() + 1, records_.end(), hasNoWholeNumber);
}

bool CsvSample::startsWithNumber(std::size_t column) const {
  const std::optional<Quantity> quantity = asQuantity(firstRecord()[column]);
  return quantity && (quantity->word.empty() || records_.size() == 1 ||
                      !isPlainUnit(unitOfColumn(column, 1).value_or("")));
}

bool CsvSample::startsWithHeader(std::size_t labelColumn) const {
  const std::vector<std::string>& first = firstRecord();
  if (records_.size() == 1) return std::none_of(first.begin(), first.end(), looksNumeric);
  if (startsWithNumberedColumns()) return true;
  std::set<std::string> laterLabels;
  for (std::size_t row = 1; row < records_.size(); ++row) {
    const std::string& label = records_[row].fields[labelColumn];
    if (!dialect_.isMissing(label)) laterLabels.insert(foldCase(canonicalLabel(label, ',')));
  }
  std::size_t wordsOverNumbers = 0;
  std::size_t numbersOverNumbers = 0;
  bool wholeNumbers = true;     // a name may be a year, but hardly a fraction
  bool countsUp = width() > 2;  // as pandas names columns that have no names
  for (std::size_t column = 0; column < width(); ++column) {
    countsUp = countsUp && first[column] == std::to_string(column);
    if (dialect_.isMissing(first[column]) || isGapMark(first[column])) continue;
    if (!unitOfColumn(column, 1)) continue;
    ++(startsWithNumber(column) ? numbersOverNumbers : wordsOverNumbers);
    wholeNumbers = wholeNumbers && parseInteger(first[column]);
  }
  const std::string& label = first[labelColumn];
  // A name may happen to be a class, as y is in "u,v,y".
  if (laterLabels.count(foldCase(canonicalLabel(label, ','))) > 0) {
    return wordsOverNumbers > 1 && std::none_of(first.begin(), first.end(), looksNumeric);
  }
  if (countsUp || wordsOverNumbers > 0) return true;
  if (dialect_.isMissing(label) || isGapMark(label) || looksNumeric(label) || !wholeNumbers)
    return false;
  // A word that is neither class names the label. In a file sorted by class, only one may show.
  return laterLabels.size() >= 2 || (numbersOverNumbers == 0 && records_.size() >= kSampleRecords);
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
