#include "io/class_labels.hpp"

#include <strings.h>

#include <algorithm>

#include "io/numbers.hpp"
#include "support/exchange.hpp"

namespace a2gd {
namespace {

constexpr std::size_t kRememberedSpellings = 8;

bool labelPrecedes(const std::string& a, const std::string& b) {
  const std::optional<double> first = parseReal(a);
  const std::optional<double> second = parseReal(b);
  if (first && second) return *first < *second;
  const int order = strcasecmp(a.c_str(), b.c_str());
  return order == 0 ? a < b : order < 0;
}

}  // namespace

std::string canonicalLabel(std::string_view word, char decimalMark) {
  if (word.size() > 1 && word.back() == '.') word.remove_suffix(1);
  std::optional<double> number = parseReal(word);
  if (!number) number = parseReal(word, decimalMark);
  return number ? formatReal(*number + 0.0) : std::string(word);  // the sum turns -0 into 0
}

LabelReader::LabelReader(const TextSource& source, const std::optional<ClassNames>& known,
                         char decimalMark, std::string advice)
    : source_(source),
      known_(known.has_value()),
      decimalMark_(decimalMark),
      advice_(std::move(advice)) {
  if (known) names_ = {known->negative, known->positive};
}

std::int8_t LabelReader::readNewSpelling(std::string_view word) {
  const std::string name = canonicalLabel(word, decimalMark_);
  std::size_t index = std::find(names_.begin(), names_.end(), name) - names_.begin();
  if (index == names_.size() && known_) {
    index = findKnown(name);
  } else if (index == names_.size()) {
    names_.push_back(name);
    firstMarks_.push_back(source_.mark());
  }
  const auto code = static_cast<std::int8_t>(index + 1);
  if (spellings_.size() < kRememberedSpellings) spellings_.push_back({std::string(word), code});
  return code;
}

/// Spreadsheets turn true into TRUE.
std::size_t LabelReader::findKnown(const std::string& name) const {
  for (std::size_t i = 0; i < names_.size(); ++i) {
    if (strcasecmp(name.c_str(), names_[i].c_str()) == 0) return i;
  }
  source_.fail(concat("the label ", excerpt(name), " is neither of the model's, ",
                      excerpt(names_[0]), " and ", excerpt(names_[1]),
                      "; -ignore_labels predicts without them"));
}

ClassNames LabelReader::agree(MPI_Comm comm) const {
  std::vector<std::string> all;
  for (const std::string& name : joinEverywhere(comm, names_)) {
    if (all.size() < 3 && std::find(all.begin(), all.end(), name) == all.end()) all.push_back(name);
  }
  if (all.empty()) throw Error(source_.path() + " has no rows of data");
  if (all.size() == 1) {
    throw Error(concat(source_.path(), " has one class: every row has the label ", excerpt(all[0]),
                       ", and logistic regression needs two", advice_));
  }
  collectively(comm, [&] {
    for (std::size_t i = 0; all.size() > 2 && i < names_.size(); ++i) {
      if (names_[i] != all[2]) continue;
      source_.failAt(firstMarks_[i], concat("a third label, ", excerpt(all[2]), ", after ",
                                            excerpt(all[0]), " and ", excerpt(all[1]),
                                            "; logistic regression needs two classes", advice_));
    }
  });
  if (labelPrecedes(all[1], all[0])) std::swap(all[0], all[1]);
  return {all[0], all[1]};
}

ClassNames LabelReader::finish(MPI_Comm comm, const std::optional<std::string>& positive,
                               std::vector<std::int8_t>& codes) const {
  ClassNames classes = known_ ? ClassNames{names_[0], names_[1]} : agree(comm);
  if (positive) {
    const std::string name = canonicalLabel(*positive);
    if (name == classes.negative) std::swap(classes.negative, classes.positive);
    if (name != classes.positive) {
      throw Error(concat("-positive_label ", *positive, " is neither label of ", source_.path(),
                         ", ", excerpt(classes.negative), " or ", excerpt(classes.positive)));
    }
  }
  std::vector<std::int8_t> signs{0};
  for (const std::string& name : names_) signs.push_back(name == classes.positive ? 1 : -1);
  for (std::int8_t& code : codes) code = signs[code];
  return classes;
}

}  // namespace a2gd
