#include "io/csv/csv_sample.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "io/csv/csv_units.hpp"
#include "support/error.hpp"

namespace a2gd {
namespace {

constexpr std::size_t kSampleFields = 200000;

/// A model that was trained with the quotes in its words needs them in new data too.
bool hasSingleQuotedWord(const DataSchema& schema) {
  const auto isQuoted = [](const std::string& word) {
    return word.size() > 1 && word.front() == '\'' && word.back() == '\'';
  };
  const auto hasQuoted = [&](const CsvColumn& column) {
    return isQuoted(column.name) ||
           std::any_of(column.categories.begin(), column.categories.end(), isQuoted);
  };
  return std::any_of(schema.classes.begin(), schema.classes.end(), isQuoted) ||
         std::any_of(schema.columns.begin(), schema.columns.end(), hasQuoted);
}

}  // namespace

bool CsvDialect::isMissing(std::string_view field) const {
  return field.empty() || std::find(missing.begin(), missing.end(), field) != missing.end();
}

CsvSample::CsvSample(std::string path, const ReadOptions& options, const DataSchema& schema)
    : path_(std::move(path)) {
  TextSource source(path_, options.encoding);
  arff_ = readArffHeader(source);
  dialect_.encoding = options.encoding;
  dialect_.missing = schema.missing;
  dialect_.hasSingleQuotes = dialect_.isArff = arff_.has_value();
  dialect_.linesBeforeRows = options.skipLines.value_or(arff_ ? arff_->lastLine : 0);
  const std::size_t evenRecords = findDelimiter(options);
  if (!arff_ && !hasSingleQuotedWord(schema)) trySingleQuotes(options, evenRecords);
  if (!options.skipLines && !arff_) skipTitles();
  if (records_.empty()) {
    CsvRecords(path_, dialect_).next();  // may know a better cause
    throw Error(path_ + " has no rows of data");
  }
  titleLines_ = dialect_.linesBeforeRows;
  if (options.skipLines || options.header == false) arff_.reset();
  if (arff_) records_.insert(records_.begin(), {arff_->names, arff_->lastLine});
  settleWidth();
}

void CsvSample::settleWidth() {
  // Most rows may leave out their last fields.
  const std::vector<std::string> first = firstRecord();
  const auto repeats = [&](const Record& record) { return record.fields == first; };
  const auto isAsWide = [&](const Record& record) {
    return record.fields.size() == first.size() && !repeats(record);
  };
  if (arff_ || std::any_of(records_.begin() + 1, records_.end(), isAsWide)) {
    dialect_.width = arff_ ? first.size() : std::max(width(), first.size());
  }
  const bool omitsRowNames = headerOmitsRowNames();
  // Joined files repeat their header, whose names must not pass for data here.
  records_.erase(std::remove_if(records_.begin() + 1, records_.end(), repeats), records_.end());
  if (omitsRowNames) records_[0].fields.emplace(records_[0].fields.begin());
  for (Record& record : records_) record.fields.resize(width());
  while (width() > 1 && isBlankColumn(width() - 1)) --dialect_.width;
  for (Record& record : records_) record.fields.resize(width());
  const auto isWord = [](const std::string& field) {
    return !field.empty() && !looksNumeric(field);
  };
  if (std::any_of(first.begin(), first.end(), isWord) || startsWithNumberedColumns())
    repeatable_ = first;
}

// They are quotes, and not apostrophes, if they open a field and leave the rows as even.
void CsvSample::trySingleQuotes(const ReadOptions& options, std::size_t evenRecords) {
  const auto opens = [](const std::string& field) { return field.substr(0, 1) == "'"; };
  const auto hasOpening = [&](const Record& record) {
    return std::any_of(record.fields.begin(), record.fields.end(), opens);
  };
  if (std::none_of(records_.begin(), records_.end(), hasOpening)) return;
  CsvSample quoted = *this;
  quoted.dialect_.hasSingleQuotes = true;
  if (quoted.findDelimiter(options) >= evenRecords) *this = std::move(quoted);
}

std::vector<CsvSample::Record> CsvSample::readRecords(char delimiter) const {
  CsvSyntax syntax = dialect_;
  syntax.delimiter = delimiter;
  CsvRecords reader(path_, syntax);
  std::vector<Record> records;
  std::size_t widest = 1;
  try {
    while (records.size() < std::clamp<std::size_t>(kSampleFields / widest, 8, kSampleRecords) &&
           reader.next()) {
      records.push_back({{reader.fields().begin(), reader.fields().end()}, reader.source().mark()});
      widest = std::max(widest, reader.fields().size());
    }
  } catch (const Error&) {
    // The delimiter may be the wrong one. If it is not, reading the rows reports the fault.
    return records;
  }
  return records;
}

// The best delimiter splits the most records into one width, and then yields the most numbers.
// Returns the number of those records.
std::size_t CsvSample::findDelimiter(const ReadOptions& options) {
  std::optional<std::pair<std::size_t, std::size_t>> best;
  const std::string candidates = options.delimiter ? std::string{*options.delimiter} : "\t;,| ";
  for (const char delimiter : candidates) {
    // Spaces also occur inside fields, so they count only if nothing else splits most records.
    const bool lastResort = delimiter == ' ' && best;
    if (lastResort && 2 * best->first > records_.size()) break;
    std::vector<Record> records = readRecords(delimiter);
    std::map<std::size_t, std::size_t> recordsOfWidth;
    std::size_t numbers = 0;
    for (const Record& record : records) {
      if (record.fields.size() > 1) ++recordsOfWidth[record.fields.size()];
      numbers += std::count_if(record.fields.begin(), record.fields.end(), looksNumeric);
    }
    std::pair<std::size_t, std::size_t> usual{0, 1};  // records, and their width
    for (const auto& [fields, count] : recordsOfWidth) usual = std::max(usual, {count, fields});
    if (lastResort && 2 * usual.first <= records.size()) break;
    const std::pair score{usual.first, usual.first > 0 ? numbers : delimiter == ','};
    if (best && score <= *best) continue;
    best = score;
    dialect_.delimiter = delimiter;
    dialect_.width = usual.second;
    records_ = std::move(records);
  }
  return best ? best->first : 0;
}

// A title has little text and no more numbers than words.
void CsvSample::skipTitles() {
  const auto isTitle = [this](const Record& record) {
    const std::vector<std::string>& fields = record.fields;
    if (fields[0] == "sep=") return true;  // Excel's note of the delimiter
    const std::size_t filled = fields.size() - std::count(fields.begin(), fields.end(), "");
    const std::size_t numbers = std::count_if(fields.begin(), fields.end(), looksNumeric);
    if (fields.size() == width()) return filled == 1 && numbers == 0 && width() > 2;
    if (fields[0].substr(0, 1) == "#") return true;
    return 2 * numbers <= filled && (filled == 1 || (filled + 1 < width()));
  };
  const auto first = std::find_if_not(records_.begin(), records_.end(), isTitle);
  if (first == records_.begin() || first == records_.end()) return;
  dialect_.linesBeforeRows = std::prev(first)->lastLine;
  records_.erase(records_.begin(), first);
}

// R's write.table gives the row names no field in the header.
bool CsvSample::headerOmitsRowNames() const {
  const std::vector<std::string>& first = firstRecord();
  if (first.size() + 1 != width() || std::any_of(first.begin(), first.end(), looksNumeric)) {
    return false;
  }
  std::set<std::string> names;
  bool lastIsUsed = false;
  for (std::size_t row = 1; row < records_.size(); ++row) {
    const std::vector<std::string>& fields = records_[row].fields;
    if (fields == first) names.clear();  // joined files
    const bool measurement = looksNumeric(fields[0]) && !parseInteger(fields[0]);
    if (measurement || !names.insert(fields[0]).second) return false;
    lastIsUsed = lastIsUsed || (fields.size() == width() && !fields.back().empty());
  }
  return lastIsUsed;
}

bool CsvSample::isBlankColumn(std::size_t column) const {
  return std::all_of(records_.begin(), records_.end(),
                     [column](const Record& record) { return record.fields[column].empty(); });
}

std::vector<std::string_view> CsvSample::fieldsOf(std::size_t column, std::size_t firstRow) const {
  std::vector<std::string_view> fields;
  for (std::size_t row = firstRow; row < records_.size(); ++row) {
    const std::string& field = records_[row].fields[column];
    if (!dialect_.isMissing(field)) fields.emplace_back(field);
  }
  return fields;
}

std::optional<std::string> CsvSample::unitOfColumn(std::size_t column, std::size_t firstRow) const {
  const std::vector<std::string_view> fields = fieldsOf(column, firstRow);
  const auto isPlain = [](std::string_view field) { return parseReal(field); };
  if (!fields.empty() && std::all_of(fields.begin(), fields.end(), isPlain)) return "";
  WordCounts counts;
  for (const std::string_view field : fields) ++counts[std::string(field)];
  return unitOfNumbers(counts);
}

void CsvSample::findDecimalMark(const std::vector<std::size_t>& columns,
                                std::optional<char> chosen) {
  std::size_t points = 0;
  std::size_t commas = 0;
  std::optional<Error> doubt;
  for (const Record& record : records_) {
    for (const std::size_t column : columns) {
      const std::optional<Quantity> quantity = asQuantity(record.fields[column]);
      if (!quantity) continue;
      const std::string_view field = quantity->number;
      const std::optional<double> withPoint = NumberStyle{'.', true}.parse(field);
      const std::optional<double> withComma = NumberStyle{',', true}.parse(field);
      points += withPoint && !withComma;
      commas += withComma && !withPoint;
      if (doubt || !withPoint || !withComma || withPoint == withComma) continue;
      // Only where semicolons suggest decimal commas is 1.234 in doubt.
      if (dialect_.delimiter != ';' && field.find(',') == std::string::npos) continue;
      doubt = Error::at(path_, record.lastLine,
                        concat(excerpt(field), " could be ", *withPoint, " or ", *withComma,
                               "; give -decimal point or -decimal comma"));
    }
  }
  const bool certain = chosen || points != commas;
  if (!certain && doubt) throw Error(*doubt);
  dialect_.numbers = {chosen.value_or(commas > points ? ',' : '.'), certain};
}

std::string CsvSample::describe() const {
  const std::map<char, const char*> names{
      {',', "commas"}, {';', "semicolons"}, {'\t', "tabs"}, {'|', "pipes"}, {' ', "spaces"}};
  return concat(dialect_.isArff ? "ARFF with " : "CSV with ", names.at(dialect_.delimiter),
                dialect_.numbers.decimalMark == ',' ? ", decimal commas" : "",
                hasHeader_ ? " and a header" : " and no header",
                titleLines_ > 0 ? concat(", after line ", titleLines_) : "",
                unitsLine_ ? concat("; line ", *unitsLine_, " is a row of units, not data") : "");
}

}  // namespace a2gd
