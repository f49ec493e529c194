#include "io/csv/csv_records.hpp"

#include <algorithm>

#include "io/csv/arff_header.hpp"
#include "io/numbers.hpp"
#include "support/collective.hpp"

namespace a2gd {
namespace {

constexpr int kMostLinesInRecord = 1000;
constexpr std::size_t kMostCsvFields = 1000000;

std::string_view trimmedField(std::string_view field) {
  constexpr std::string_view kNoBreakSpace = "\xc2\xa0";
  for (field = trimmed(field); field.size() >= 2; field = trimmed(field)) {
    if (field.substr(0, 2) == kNoBreakSpace) {
      field.remove_prefix(2);
    } else if (field.substr(field.size() - 2) == kNoBreakSpace) {
      field.remove_suffix(2);
    } else {
      break;
    }
  }
  return field;
}

}  // namespace

CsvRecords::CsvRecords(const std::string& path, CsvSyntax syntax)
    : syntax_(std::move(syntax)), source_(path, syntax_.encoding) {
  std::string_view line;
  while (source_.mark() < syntax_.linesBeforeRows && source_.next(line)) {
  }
}

void CsvRecords::keepShare(MPI_Comm comm) {
  const int rank = rankOf(comm);
  const int ranks = sizeOf(comm);
  if (ranks == 1) return;
  int spansLines = 0;
  collectively(comm, [&] {
    CsvRecords scout(source_.path(), syntax_);
    scout.source_.keepShare(rank, ranks);
    spansLines = scout.hasRecordsOverSeveralLines();
  });
  spansLines = allReduce(comm, spansLines, MPI_MAX);
  collectively(comm, [&] {
    if (!spansLines) return source_.keepShare(rank, ranks);
    // A line may lie inside quotes, which only shows when reading from the start.
    std::int64_t count = 0;
    for (CsvRecords all(source_.path(), syntax_); all.next();) ++count;
    const std::int64_t first = count * rank / ranks;
    for (std::int64_t i = 0; i < first; ++i) next();
    recordsLeft_ = count * (rank + 1) / ranks - first;
  });
}

bool CsvRecords::hasRecordsOverSeveralLines() {
  for (std::string_view line; !syntax_.isArff && source_.next(line);) {
    if (line.find('"') != std::string_view::npos && splitQuoted(line) == Quoting::Open) return true;
  }
  return false;
}

bool CsvRecords::next() {
  for (std::string_view line; recordsLeft_ > 0 && source_.next(line);) {
    if (syntax_.isArff) line = withoutArffComment(line);
    if (line.find('"') == std::string_view::npos &&
        (!syntax_.hasSingleQuotes || line.find('\'') == std::string_view::npos)) {
      splitPlain(line);
    } else {
      readQuotedRecord(line);
    }
    if (fields_.size() > kMostCsvFields) {
      source_.fail(concat("more than ", kMostCsvFields, " fields"));
    }
    if (std::any_of(fields_.begin(), fields_.end(), [](auto field) { return !field.empty(); })) {
      --recordsLeft_;
      return true;
    }
  }
  return false;
}

void CsvRecords::splitPlain(std::string_view line) {
  fields_.clear();
  while (fields_.size() <= kMostCsvFields) {
    if (syntax_.delimiter == ' ') line = trimmed(line);
    const std::size_t end = line.find(syntax_.delimiter);
    fields_.push_back(trimmedField(line.substr(0, end)));
    if (end == std::string_view::npos) break;
    line.remove_prefix(end + 1);
  }
}

/// Such a quote opens a field only if its partner ends it.
bool CsvRecords::takeQuotedInLine(std::string_view& record) {
  std::string_view rest = record.substr(record.find_first_of("'\""));
  const std::optional<std::string> text = takeQuoted(rest);
  if (!text || !trimmed(rest.substr(0, rest.find(syntax_.delimiter))).empty()) return false;
  unquoted_ += *text;
  record = rest;
  return true;
}

CsvRecords::Quoting CsvRecords::splitQuoted(std::string_view record) {
  fields_.clear();
  unquoted_.clear();
  unquoted_.reserve(record.size());  // so that earlier fields stay where they are
  while (fields_.size() <= kMostCsvFields) {
    if (syntax_.delimiter == ' ') record = trimmed(record);
    const std::size_t start = unquoted_.size();
    std::size_t end = record.find(syntax_.delimiter);
    const std::string_view opening = trimmed(record.substr(0, end)).substr(0, 1);
    const bool staysInLine =
        opening == "'" ? syntax_.hasSingleQuotes : opening == "\"" && syntax_.isArff;
    if (staysInLine && takeQuotedInLine(record)) {
      end = record.find(syntax_.delimiter);
    } else if (opening == "\"") {
      record.remove_prefix(record.find('"'));
      do {  // a doubled quote stands for one, and carries on
        const std::size_t close = record.find('"', 1);
        if (close == std::string_view::npos) return Quoting::Open;
        unquoted_ += record.substr(1, close);
        record.remove_prefix(close + 1);
      } while (record.substr(0, 1) == "\"");
      unquoted_.pop_back();
      end = record.find(syntax_.delimiter);
      if (!trimmed(record.substr(0, end)).empty()) return Quoting::Malformed;
    } else {
      unquoted_ += record.substr(0, end);
    }
    fields_.push_back(trimmedField(std::string_view(unquoted_).substr(start)));
    if (end == std::string_view::npos) break;
    record.remove_prefix(end + 1);
  }
  return Quoting::Complete;
}

void CsvRecords::readQuotedRecord(std::string_view line) {
  const std::int64_t first = source_.mark();
  Quoting quoting = splitQuoted(line);
  if (quoting == Quoting::Open) {
    std::string record(line);
    while (quoting == Quoting::Open) {
      if (!source_.next(line) || record.size() > TextSource::kLongestLine) {
        source_.failAt(first, "a quote opens here and does not close");
      }
      if (source_.mark() - first >= kMostLinesInRecord) {
        source_.failAt(first, concat("a quote opens here and does not close within ",
                                     kMostLinesInRecord, " lines, the limit for a record"));
      }
      record.append(1, '\n').append(line);
      if (line.find('"') != std::string_view::npos) quoting = splitQuoted(record);
    }
  }
  if (quoting == Quoting::Malformed) {
    source_.failAt(first, "a quoted field does not end at its closing quote");
  }
}

std::string csvField(const std::string& text) {
  const bool formula = text.find_first_of("=+-@\t\r") == 0 && !parseReal(text);
  if (!formula && text.find_first_of(",;\t\"\r\n") == std::string::npos) return text;
  std::string field = formula ? "\"'" : "\"";
  for (const char c : text) field.append(c == '"' ? 2 : 1, c);
  return field + '"';
}

}  // namespace a2gd
