#include "io/libsvm.hpp"

#include <algorithm>
#include <utility>

#include "io/class_labels.hpp"
#include "io/numbers.hpp"
#include "support/collective.hpp"

namespace a2gd {
namespace {

/// Collects rows with their indices as they are written.
class LibsvmParser {
 public:
  LibsvmParser(TextSource& source, LabelReader& labels, LabeledRows& rows)
      : source_(source), labels_(labels), rows_(rows) {}

  void readAll(bool labelsOptional, bool ignoreLabels) {
    for (std::string_view line; !labels_.sawTooMany() && source_.next(line);) {
      line = line.substr(0, line.find('#'));
      std::string_view pairs = line;
      const std::string_view word = takeWord(pairs);
      if (word.empty()) continue;
      const bool unlabeled = labelsOptional && word.find(':') != std::string_view::npos;
      const ClassIndex label = unlabeled || ignoreLabels ? kNoClass : readLabel(word);
      readPairs(unlabeled ? line : pairs);
      rows_.closeRow(label);
      rows_.anticipate(source_.bytesRead(), source_.expectedBytes());
    }
  }

  /// The mark of the first line with the index 0.
  std::optional<std::int64_t> firstZero() const { return firstZero_; }

 private:
  ClassIndex readLabel(std::string_view word) {
    if (!parseReal(word)) {
      source_.fail(concat("expected a numeric label, found ", excerpt(word),
                          word.find(',') == std::string_view::npos ? "" : "; a row has one label"));
    }
    return labels_.read(word);
  }

  void readPairs(std::string_view text) {
    const char* next = text.data();
    const char* const end = next + text.size();
    pairs_.clear();
    while (true) {
      while (next != end && isBlank(*next)) ++next;
      if (next == end) break;
      if (readPlainPair(next, end)) continue;
      std::string_view rest(next, end - next);
      readUnusualPair(takeWord(rest));
      next = rest.data();
    }
    const auto notBefore = [](const Pair& a, const Pair& b) { return a.first >= b.first; };
    if (std::adjacent_find(pairs_.begin(), pairs_.end(), notBefore) != pairs_.end()) {
      std::sort(pairs_.begin(), pairs_.end());
      const auto twice = std::adjacent_find(pairs_.begin(), pairs_.end(), notBefore);
      if (twice != pairs_.end()) source_.fail(concat("the index ", twice->first, " appears twice"));
    }
    if (!firstZero_ && !pairs_.empty() && pairs_[0].first == 0) firstZero_ = source_.mark();
    for (const auto& [index, value] : pairs_) rows_.add(index, value);
  }

  /// Reads nearly every pair, in one sweep. Leaves `next` alone if it cannot.
  bool readPlainPair(const char*& next, const char* end) {
    const char* at = next;
    std::uint32_t index = 0;
    while (at != end && isDigit(*at)) index = 10 * index + (*at++ - '0');
    if (at == next || at - next > 9 || end - at < 2 || *at++ != ':') return false;
    double value = 0;
    if (isDigit(*at) && (at + 1 == end || at[1] == ' ')) {
      value = *at++ - '0';
    } else {
      const auto result = fast_float::from_chars(at, end, value);
      at = result.ptr;
      if (result.ec != std::errc() || (at != end && !isBlank(*at))) return false;
      if (!(std::abs(value) <= kLargestFeatureValue)) return false;
    }
    pairs_.emplace_back(static_cast<FeatureIndex>(index), value);
    next = at;
    return true;
  }

  void readUnusualPair(std::string_view word) {
    const std::size_t colon = word.find(':');
    if (colon == std::string_view::npos) {
      source_.fail("expected index:value, found " + excerpt(word));
    }
    if (word.substr(0, colon) == "qid") return;
    const std::optional<std::int64_t> index = parseInteger(word.substr(0, colon));
    if (!index || *index < 0 || *index > kLargestFeatureIndex) {
      source_.fail(concat("the index in ", excerpt(word), " is not a whole number from 0 to ",
                          kLargestFeatureIndex));
    }
    const std::optional<double> value = parseReal(word.substr(colon + 1));
    if (!value) source_.fail(concat("the value in ", excerpt(word), " is not a finite number"));
    if (std::abs(*value) > kLargestFeatureValue) {
      source_.fail(concat("the value in ", excerpt(word), " is beyond ", kLargestFeatureValue));
    }
    pairs_.emplace_back(static_cast<FeatureIndex>(*index), *value);
  }

  using Pair = std::pair<FeatureIndex, double>;

  TextSource& source_;
  LabelReader& labels_;
  LabeledRows& rows_;
  std::vector<Pair> pairs_;
  std::optional<std::int64_t> firstZero_;
};

}  // namespace

DataSet readLibsvm(MPI_Comm comm, const std::string& path, const ReadOptions& options,
                   const DataSchema* trained) {
  std::optional<int> base = options.indexBase;
  if (trained && !base) base = trained->indexBase;

  DataSet data;
  std::optional<TextSource> source;
  std::optional<LabelReader> labels;
  int sawZero = 0;
  collectively(comm, [&] {
    source.emplace(path);
    source->keepShare(rankOf(comm), sizeOf(comm));
    labels.emplace(*source, options, trained ? trained->classes : std::vector<std::string>());
    LibsvmParser parser(*source, *labels, data.rows);
    parser.readAll(trained != nullptr, options.ignoreLabels);
    sawZero = parser.firstZero().has_value();
    if (sawZero && base == 1) {
      source->failAt(*parser.firstZero(),
                     options.indexBase
                         ? "the index 0 contradicts -index_base 1"
                         : "the index 0, but the training file counted from 1; give -index_base 0 "
                           "here if only this file counts from 0, or in training if both do");
    }
  });
  labels->finish(comm, data);
  data.schema.indexBase = base.value_or(1 - allReduce(comm, sawZero, MPI_MAX));
  if (data.schema.indexBase == 1) {
    for (FeatureIndex& feature : data.rows.features) --feature;
  }
  data.notes.push_back(concat("LIBSVM, indices from ", data.schema.indexBase));
  return data;
}

void writeLibsvm(std::ostream& stream, const LabeledRows& rows, ClassIndex classCount) {
  std::vector<std::string> labels = numberedClasses(classCount);
  if (classCount == 2) labels[1] = "+1";
  std::string text;
  for (std::int64_t row = 0; row < rows.size(); ++row) {
    text += labels[rows.classes[row]];
    for (std::int64_t k = rows.starts[row]; k < rows.starts[row + 1]; ++k) {
      text.append(" ").append(std::to_string(rows.features[k] + 1));
      text.append(":").append(formatReal(rows.values[k]));
    }
    text += '\n';
  }
  stream << text;
}

}  // namespace a2gd
