#include "io/class_labels.hpp"

#include <strings.h>

#include <algorithm>

#include "io/first_place.hpp"
#include "io/numbers.hpp"
#include "support/collective.hpp"

namespace a2gd {
namespace {

/// The labels' values, if all are numbers.
std::optional<std::map<double, std::string>> labelsByValue(const WordCounts& counts) {
  std::map<double, std::string> byValue;
  for (const auto& entry : counts) {
    const std::optional<double> value = parseReal(entry.first);
    if (!value || !byValue.emplace(*value, entry.first).second) return std::nullopt;
  }
  return byValue;
}

std::vector<std::string> sortedClasses(const WordCounts& counts) {
  std::vector<std::string> names;
  if (const auto byValue = labelsByValue(counts)) {
    for (const auto& entry : *byValue) names.push_back(entry.second);
    return names;
  }
  for (const auto& entry : counts) names.push_back(entry.first);
  std::stable_sort(names.begin(), names.end(), [](const auto& a, const auto& b) {
    return strcasecmp(a.c_str(), b.c_str()) < 0;
  });
  return names;
}

/// What more than two labels look like, if not like classes.
std::optional<std::string> doubtAboutClasses(const WordCounts& counts) {
  const auto classes = static_cast<std::int64_t>(counts.size());
  std::int64_t rows = 0;
  for (const auto& entry : counts) rows += entry.second;
  const auto byValue = labelsByValue(counts);
  if (byValue) {
    for (const auto& [value, label] : *byValue) {
      if (value != std::floor(value)) return "a continuous quantity, such as " + excerpt(label);
    }
  }
  if (classes > 10 && 3 * classes > rows) return concat("identifiers, in ", rows, " rows");
  if (!byValue) return classes > 100 ? std::optional<std::string>("names") : std::nullopt;
  const double least = byValue->begin()->first;
  const double most = byValue->rbegin()->first;
  const bool numbered = (least == 0 || least == 1) && most - least + 1 == classes;
  if (numbered || classes <= 30) return std::nullopt;
  return concat("a quantity, from ", least, " to ", most);
}

std::string listedLabels(std::vector<std::string> labels) {
  for (std::string& label : labels) label = excerpt(label);
  return listed(labels);
}

}  // namespace

std::string canonicalLabel(std::string_view word, char decimalMark) {
  if (word.size() > 1 && word.back() == '.') word.remove_suffix(1);
  std::optional<double> number = parseReal(word);
  if (!number) number = parseReal(word, decimalMark);
  return number ? formatReal(*number + 0.0) : std::string(word);  // the sum turns -0 into 0
}

std::vector<std::string> numberedClasses(ClassIndex count) {
  if (count == 2) return {"-1", "1"};
  std::vector<std::string> names;
  for (ClassIndex k = 1; k <= count; ++k) names.push_back(std::to_string(k));
  return names;
}

LabelReader::LabelReader(const TextSource& source, const ReadOptions& options,
                         std::vector<std::string> known, std::string advice)
    : source_(source),
      options_(options),
      classes_(std::move(known)),
      training_(classes_.empty()),
      advice_(std::move(advice)) {}

void LabelReader::meet(std::string_view word) {
  labels_.push_back(canonicalLabel(word, ','));
  firstMarks_.push_back(source_.mark());
  if (training_ || find(labels_.back())) return;
  source_.fail(concat("the label ", excerpt(labels_.back()), " is none of the model's, ",
                      listedLabels(classes_), "; -ignore_labels predicts without them"));
}

/// Another letter case will do if no class has this one, as spreadsheets turn true into TRUE.
std::optional<ClassIndex> LabelReader::find(const std::string& label) const {
  for (const LetterCase rule : {LetterCase::Keep, LetterCase::MergeWords, LetterCase::MergeAll}) {
    const std::string key = caseKey(label, rule);
    for (std::size_t k = 0; k < classes_.size(); ++k) {
      if (caseKey(classes_[k], rule) == key) return static_cast<ClassIndex>(k);
    }
  }
  return std::nullopt;
}

void LabelReader::finish(MPI_Comm comm, DataSet& data) {
  if (training_) agree(comm, data);
  std::vector<ClassIndex> classOfSpelling;
  for (const std::string& label : labels_)
    classOfSpelling.push_back(find(label).value_or(kNoClass));
  for (ClassIndex& each : data.rows.classes) {
    if (each != kNoClass) each = classOfSpelling[each];
  }
  data.schema.classes = classes_;
}

void LabelReader::agree(MPI_Comm comm, DataSet& data) {
  WordCounts counts;
  for (std::size_t i = 0; i < labels_.size(); ++i) counts[labels_[i]] += spellings_.count(i);
  counts = sumOverRanks(comm, counts);
  const LetterCase rule = safeRule(comm, options_.letterCase, source_.firstGuess().has_value());
  const std::string merged = mergeSpellings(counts, rule);
  if (!merged.empty()) {
    data.notes.push_back("labels that differ only in letter case or form are one, " + merged +
                         kKeepCaseAdvice);
    if (counts.size() == 1) addAdvice("; " + data.notes.back());
  }
  requireClasses(comm, counts);
  classes_ = sortedClasses(counts);
  if (options_.positiveLabel) putPositiveLast();
  if (classes_.size() <= 2) return;
  warnOfStrayClass(comm, counts, data);
  const std::string example =
      rule == LetterCase::MergeWords ? mergeSpellings(counts, LetterCase::MergeAll) : "";
  if (example.empty()) return;
  data.warnings.push_back("labels of one letter keep their case; -letter_case merge reads " +
                          example);
}

void LabelReader::requireClasses(MPI_Comm comm, const WordCounts& counts) const {
  const std::string& path = source_.path();
  if (counts.empty()) throw Error(path + " has no rows of data");
  if (counts.size() == 1) {
    throw Error(concat(path, " has one class: every row has the label ",
                       excerpt(counts.begin()->first), ", and logistic regression needs two",
                       advice_));
  }
  if (allReduce(comm, int{sawTooMany()}) > 0 || counts.size() > mostClasses()) {
    throw Error(concat(path, " has more than ", mostClasses(), " different labels",
                       options_.maxClasses ? "" : ", like identifiers or a continuous quantity",
                       advice_, "; if they are classes, raise -max_classes"));
  }
  if (counts.size() == 2 || options_.maxClasses) return;
  if (const std::optional<std::string> doubt = doubtAboutClasses(counts)) {
    throw Error(concat(path, " has ", counts.size(), " different labels, which look like ", *doubt,
                       advice_, "; if they are classes, give -max_classes ", counts.size()));
  }
}

void LabelReader::putPositiveLast() {
  const std::optional<ClassIndex> positive = find(canonicalLabel(*options_.positiveLabel));
  if (!positive || classes_.size() > 2) {
    throw Error(
        concat("-positive_label ", *options_.positiveLabel,
               classes_.size() > 2 ? " needs two classes, not those of " : " is neither label of ",
               source_.path(), ", ", listedLabels(classes_)));
  }
  if (*positive == 0) std::swap(classes_[0], classes_[1]);
}

/// A slip in one label must not turn two classes into three unnoticed.
void LabelReader::warnOfStrayClass(MPI_Comm comm, const WordCounts& counts, DataSet& data) const {
  std::int64_t largest = 0;
  for (const auto& entry : counts) largest = std::max(largest, entry.second);
  for (const auto& [label, count] : counts) {
    const bool rare = count <= 2 && largest >= 5 * count;
    if (!rare && label.find_first_not_of("-.") != std::string::npos) continue;
    data.warnings.push_back(
        concat(firstPlaceOf(comm, label), ": the label ", excerpt(label), ", in ", count,
               count == 1 ? " row" : " rows",
               ", makes a class of its own; is it a slip, or a missing value?"));
    break;
  }
}

/// "path:line". Collective.
std::string LabelReader::firstPlaceOf(MPI_Comm comm, const std::string& label) const {
  const std::size_t i = std::find(labels_.begin(), labels_.end(), label) - labels_.begin();
  return firstPlace(comm, source_,
                    i < labels_.size() ? std::optional(firstMarks_[i]) : std::nullopt)
      .value_or(source_.path());
}

}  // namespace a2gd
