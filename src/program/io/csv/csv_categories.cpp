#include "io/csv/csv_categories.hpp"

#include "io/csv/csv_rows.hpp"
#include "support/exchange.hpp"

namespace a2gd {
namespace {

struct ColumnSurvey {
  std::size_t index;
  WordCounts fields;       ///< of the kept rows, with "" for a missing value
  bool overflows = false;  ///< so that `fields` is only a part
  LetterCase rule = LetterCase::Keep;
};

std::vector<ColumnSurvey> countFields(MPI_Comm comm, const CsvTable& table,
                                      const DataSchema& schema, std::size_t mostSpellings) {
  std::vector<ColumnSurvey> surveys;
  for (std::size_t i = 0; i < schema.columns.size(); ++i) {
    if (schema.columns[i].role == CsvColumn::Role::OneHot) surveys.push_back({i, {}});
  }
  if (surveys.empty()) return surveys;

  std::vector<WordCounter> counters(surveys.size());
  CsvRowReader row(comm, table, schema, true);
  collectively(comm, [&] {
    while (row.next()) {
      for (std::size_t k = 0; row.isKept() && k < surveys.size(); ++k) {
        if (counters[k].size() <= mostSpellings) counters[k].add(row[surveys[k].index]);
      }
    }
  });
  const LetterCase rule = safeRule(comm, schema.letterCase, row.source().firstGuess().has_value());
  for (std::size_t k = 0; k < surveys.size(); ++k) {
    surveys[k].rule = rule;
    WordCounts own;
    for (std::size_t i = 0; i < counters[k].size(); ++i)
      own[counters[k].word(i)] = counters[k].count(i);
    surveys[k].fields = sumOverRanks(comm, own);
    surveys[k].overflows = surveys[k].fields.size() > mostSpellings;
  }
  return surveys;
}

/// Returns whether any column turned out numeric.
bool findLateNumbers(const std::vector<ColumnSurvey>& surveys, const std::vector<bool>& forced,
                     std::vector<CsvColumn>& columns) {
  bool found = false;
  for (const ColumnSurvey& survey : surveys) {
    if (forced[survey.index]) continue;
    WordCounts present = survey.fields;
    present.erase("");
    const std::optional<std::string> unit = present.empty() ? "" : unitOfNumbers(present);
    if (!unit) continue;
    columns[survey.index].role = CsvColumn::Role::Numeric;
    columns[survey.index].unit = *unit;
    found = true;
  }
  return found;
}

/// By value or by spelling, and the missing value last. The case of merged spellings is an
/// accident, which must not decide their order.
std::vector<std::string> sortedCategories(const WordCounts& counts, bool merged) {
  std::vector<std::string> names;
  for (const auto& entry : counts) {
    if (!entry.first.empty()) names.push_back(entry.first);
  }
  const bool numbers =
      std::all_of(names.begin(), names.end(), [](auto& name) { return parseReal(name); });
  if (numbers || merged) {
    std::stable_sort(names.begin(), names.end(), [numbers](const auto& a, const auto& b) {
      return numbers ? parseReal(a) < parseReal(b) : foldCase(a) < foldCase(b);
    });
  }
  if (counts.count("") > 0) names.emplace_back();
  return names;
}

}  // namespace

void surveyCategories(MPI_Comm comm, const CsvTable& table, const ReadOptions& options,
                      const std::vector<bool>& forced, DataSet& data) {
  std::vector<CsvColumn>& columns = data.schema.columns;
  const auto most = static_cast<std::size_t>(options.maxCategories);
  std::vector<ColumnSurvey> surveys;
  do {  // in a column that turns numeric, marks become gaps, and other rows are kept
    surveys = countFields(comm, table, data.schema,
                          kSpellingsOfAWord * std::max<std::size_t>(most, 1000));
  } while (findLateNumbers(surveys, forced, columns));

  std::vector<std::string> merged;
  std::vector<std::string> crowded;
  for (const ColumnSurvey& survey : surveys) {
    WordCounts counts;
    for (const auto& [field, rows] : survey.fields) {
      counts[categoryName(field, table.dialect.numbers)] += rows;
    }
    const std::string example = mergeSpellings(counts, survey.rule);
    const std::string title = columnTitle(columns, survey.index);
    if (!example.empty()) merged.push_back(concat(example, " in column ", title));
    if (survey.overflows || counts.size() > most) crowded.push_back(title);
    columns[survey.index].categories = sortedCategories(counts, !example.empty());
    if (options.ordinal) columns[survey.index].role = CsvColumn::Role::Ordinal;
  }
  if (!crowded.empty()) {
    throw Error(concat(table.path, " has more than ", most, " categories in column ",
                       listed(crowded),
                       "; leave identifiers and dates out with -ignore, or raise -max_categories"));
  }
  if (merged.empty()) return;
  data.notes.push_back("categories that differ only in letter case or form are one, " +
                       listed(merged) + kKeepCaseAdvice);
}

}  // namespace a2gd
