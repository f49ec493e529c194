#include "cli/data_options.hpp"

#include <algorithm>
#include <map>

#include "cli/console.hpp"
#include "io/numbers.hpp"
#include "support/collective.hpp"

namespace a2gd {
namespace {

using OptionNames = std::vector<const char*>;

const OptionNames kCsvOptions{"-delimiter",      "-decimal",        "-header",      "-skip_lines",
                              "-label",          "-ignore",         "-categorical", "-missing",
                              "-categories",     "-max_categories", "-standardize", "-letter_case",
                              "-missing_values", "-rename",         "-by_position", "-encoding"};

void rejectGiven(const OptionNames& names, const char* reason) {
  for (const char* name : names) {
    if (CommandLine::given(name)) throw Error(concat(name, ' ', reason));
  }
}

/// An option that is "auto" by default, or else one of the named values.
template <class T>
std::optional<T> autoOr(CommandLine& commandLine, const std::string& name,
                        const std::vector<std::pair<std::string, T>>& values,
                        const std::string& help) {
  std::vector<std::string> words{"auto"};
  for (const auto& value : values) words.push_back(value.first);
  const std::string chosen = commandLine.choice(name, words, help);
  for (const auto& [word, value] : values) {
    if (word == chosen) return value;
  }
  return std::nullopt;
}

std::optional<std::vector<std::string>> listOption(CommandLine& commandLine,
                                                   const std::string& name,
                                                   const std::string& help) {
  const std::optional<std::string> text = commandLine.text(name, "A,B,...", help);
  if (!text) return std::nullopt;
  std::vector<std::string> items;
  std::istringstream stream(*text);
  for (std::string item; std::getline(stream, item, ',');) {
    if (!trimmed(item).empty()) items.emplace_back(trimmed(item));
  }
  return items;
}

void describeClasses(MPI_Comm comm, const DataSet& data, Report& report) {
  const std::vector<std::string>& names = data.schema.classes;
  std::vector<std::int64_t> rows(names.size());
  for (const ClassIndex index : data.rows.classes) {
    if (index != kNoClass) ++rows[index];
  }
  allReduceInPlace(comm, rows.data(), static_cast<int>(rows.size()));
  std::vector<std::string> items;
  for (std::size_t k = 0; k < names.size(); ++k) {
    const char* const sign = names.size() > 2 ? "" : k == 0 ? " is -1" : " is +1";
    items.push_back(concat(excerpt(names[k]), sign, " (", counted(rows[k], "row"), ')'));
    report.set(concat("classes/", k), names[k]);
  }
  say(comm, "labels", names.size() > 2 ? concat(names.size(), " classes: ") : "", listed(items));
  if (names.size() > 2) return;
  report.set("labels/negative", names[0]);
  report.set("labels/positive", names[1]);
}

}  // namespace

ReadOptions readSyntaxOptions(CommandLine& commandLine) {
  ReadOptions options;
  options.format = autoOr<DataFormat>(commandLine, "-format",
                                      {{"libsvm", DataFormat::Libsvm}, {"csv", DataFormat::Csv}},
                                      "the format of the data file");
  options.indexBase =
      autoOr<int>(commandLine, "-index_base", {{"0", 0}, {"1", 1}}, "LIBSVM: the first index");
  options.encoding =
      commandLine
          .text("-encoding", "NAME",
                "CSV: the file's, such as CP1251 or GBK (default UTF-8, or else CP1252)")
          .value_or("");
  options.delimiter = autoOr<char>(
      commandLine, "-delimiter",
      {{"comma", ','}, {"semicolon", ';'}, {"tab", '\t'}, {"pipe", '|'}, {"space", ' '}},
      "CSV: what separates fields");
  options.decimalMark = autoOr<char>(commandLine, "-decimal", {{"point", '.'}, {"comma", ','}},
                                     "CSV: the decimal mark");
  const bool headerGiven = CommandLine::given("-header");
  const bool header = commandLine.flag(
      "-header", false, "CSV: 1 if the first row has names, 0 if not (default auto)");
  if (headerGiven) options.header = header;
  if (const auto count =
          commandLine.text("-skip_lines", "N", "CSV: lines above the table (default auto)")) {
    options.skipLines = parseInteger(*count);
    if (options.skipLines.value_or(-1) < 0) {
      throw Error("-skip_lines takes a whole number from 0, not " + excerpt(*count));
    }
  }
  options.ignoredColumns = listOption(commandLine, "-ignore", "CSV: columns to leave out")
                               .value_or(options.ignoredColumns);
  options.impute =
      autoOr<bool>(commandLine, "-missing_values", {{"drop", false}, {"impute", true}},
                   "CSV: the fate of rows with gaps; auto is drop, or the model's choice");
  return options;
}

void readPredictionOptions(CommandLine& commandLine, ReadOptions& options) {
  options.ignoreLabels =
      commandLine.flag("-ignore_labels", false, "the file's labels are only placeholders");
  options.byPosition = commandLine.flag(
      "-by_position", false, "CSV: take the columns in the model's order, whatever their names");
  const auto pairs =
      listOption(commandLine, "-rename", "CSV: pairs FILE_NAME=MODEL_NAME of columns");
  for (const std::string_view pair : pairs.value_or(std::vector<std::string>())) {
    const std::size_t sign = pair.rfind('=');
    if (sign == std::string_view::npos) {
      throw Error("-rename takes FILE_NAME=MODEL_NAME,..., not " + excerpt(pair));
    }
    options.renamedColumns.emplace_back(trimmed(pair.substr(0, sign)),
                                        trimmed(pair.substr(sign + 1)));
  }
}

void readTrainingOptions(CommandLine& commandLine, ReadOptions& options) {
  options.positiveLabel = commandLine.text("-positive_label", "LABEL",
                                           "the class that is +1 (default the larger or later)");
  if (const auto most = commandLine.integer(
          "-max_classes", 0, "take up to N labels as classes, however they look; 0 judges them")) {
    options.maxClasses = most;
  }
  options.letterCase =
      autoOr<LetterCase>(commandLine, "-letter_case",
                         {{"keep", LetterCase::Keep}, {"merge", LetterCase::MergeAll}},
                         "CSV: whether Yes and yes are one; auto keeps only single letters apart")
          .value_or(LetterCase::MergeWords);
  options.labelColumn = commandLine.text(
      "-label", "COLUMN", "CSV: the label's column, by name or number from 1 (default the last)");
  options.categoricalColumns =
      listOption(commandLine, "-categorical", "CSV: columns whose numbers are categories")
          .value_or(options.categoricalColumns);
  options.missing = listOption(commandLine, "-missing",
                               "CSV: words for a missing value (default ?, NA and others)")
                        .value_or(options.missing);
  options.ordinal = commandLine.choice("-categories", {"onehot", "ordinal"},
                                       "CSV: how categories are coded") == "ordinal";
  options.maxCategories = commandLine.integer("-max_categories", options.maxCategories,
                                              "CSV: the most categories in a column", 1, 10000000);
  options.standardize = commandLine.flag(
      "-standardize", false, "CSV: give numeric and ordinal columns mean 0 and deviation 1");
}

void rejectOptionsForeignTo(DataFormat format) {
  rejectGiven({"-rows", "-first_row", "-features", "-nonzeros", "-classes", "-seed"},
              "needs -generate");
  if (format == DataFormat::Csv) {
    rejectGiven({"-index_base"}, "is for LIBSVM files, and the data is CSV");
  } else {
    rejectGiven(kCsvOptions, "is for CSV files, and the data is LIBSVM");
  }
}

void rejectFileOptions() {
  const char* reason = "is for data from a file, not for -generate";
  rejectGiven({"-data", "-format", "-index_base", "-positive_label", "-max_classes"}, reason);
  rejectGiven(kCsvOptions, reason);
}

GeneratorSettings readGeneratorOptions(CommandLine& commandLine, const std::string& shape) {
  constexpr std::int64_t kMostRows = 1000000000000;
  const std::map<std::string, DataShape> shapes{
      {"tall", DataShape::Tall}, {"dense", DataShape::Dense}, {"wide", DataShape::Wide}};
  if (shapes.count(shape) == 0) {
    throw Error("generated data is tall, dense or wide, not " + excerpt(shape));
  }
  GeneratorSettings settings(shapes.at(shape));
  if (settings.shape == DataShape::Dense) rejectGiven({"-nonzeros"}, "is not for dense data");
  settings.rows = commandLine.integer("-rows", settings.rows, "generated rows", 1, kMostRows);
  settings.firstRow = commandLine.integer(
      "-first_row", 0, "generated rows to skip, to make a test set", 0, kMostRows);
  settings.features = commandLine.integer("-features", settings.features, "generated features", 1,
                                          kLargestFeatureIndex);
  settings.nonzeros = commandLine.integer("-nonzeros", settings.nonzeros,
                                          "nonzeros in a generated row", 1, kLargestFeatureIndex);
  settings.classes = commandLine.integer("-classes", 2, "generated classes", 2, 10000);
  settings.seed = commandLine.integer("-seed", 1, "the seed of generated data");
  return settings;
}

void describeData(MPI_Comm comm, const std::string& origin, const DataSet& data, Report& report) {
  const std::int64_t rows = allReduce(comm, data.rows.size());
  const std::int64_t nonzeros = allReduce(comm, data.rows.nonzeros());
  const auto dropped = allReduce(comm, static_cast<std::int64_t>(data.dropped.size()));
  report.set("data", origin);
  report.set("rows", rows);
  report.set("nonzeros", nonzeros);
  report.set("dropped_rows", dropped);

  say(comm, "data", origin, ": ", counted(rows, "row"), ", ", counted(nonzeros, "nonzero"));
  for (const std::string& note : data.notes) say(comm, "", note);
  if (dropped > 0) say(comm, "dropped", counted(dropped, "row"), " with missing values");
  describeClasses(comm, data, report);
  for (std::size_t i = 0; i < data.warnings.size(); ++i) {
    warn(comm, data.warnings[i]);
    report.set(concat("warnings/", i), data.warnings[i]);
  }
}

}  // namespace a2gd
