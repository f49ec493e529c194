#include "io/model_file.hpp"

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>
#include <set>

#include "io/atomic_file.hpp"
#include "io/text_source.hpp"
#include "support/error.hpp"

namespace a2gd {
namespace {

using ModelJson = nlohmann::ordered_json;

constexpr const char* kModelFormat = "a2gd-logistic-model";

/// In the order of CsvColumn::Role.
constexpr std::array<const char*, 5> kRoleNames{"ignored", "label", "numeric", "ordinal", "onehot"};

/// In the order of LetterCase.
constexpr std::array<const char*, 3> kLetterCaseNames{"auto", "keep", "merge"};

bool hasCategories(const CsvColumn& column) {
  return column.role == CsvColumn::Role::Ordinal || column.role == CsvColumn::Role::OneHot;
}

bool hasScaling(const CsvColumn& column) {
  return column.role == CsvColumn::Role::Ordinal || column.role == CsvColumn::Role::Numeric;
}

ModelJson describeInput(const DataSchema& schema) {
  if (schema.format == DataFormat::Libsvm) {
    return {{"format", "libsvm"}, {"index_base", schema.indexBase}};
  }
  ModelJson columns = ModelJson::array();
  for (const CsvColumn& column : schema.columns) {
    ModelJson entry{{"name", column.name}, {"role", kRoleNames[static_cast<int>(column.role)]}};
    if (hasCategories(column)) entry["categories"] = column.categories;
    if (column.role == CsvColumn::Role::Numeric && !column.unit.empty())
      entry["unit"] = column.unit;
    if (hasScaling(column)) {
      entry.update({{"mean", column.mean}, {"center", column.center}, {"scale", column.scale}});
    }
    columns.push_back(std::move(entry));
  }
  return {{"format", "csv"},
          {"missing", schema.missing},
          {"missing_values", schema.impute ? "impute" : "drop"},
          {"letter_case", kLetterCaseNames[static_cast<int>(schema.letterCase)]},
          {"columns", std::move(columns)}};
}

ModelJson describeCoefficients(const Coefficients& coefficients) {
  ModelJson features = ModelJson::array();
  ModelJson weights = ModelJson::array();
  for (const FeatureWeight& weight : coefficients.weights) {
    features.push_back(weight.feature);
    weights.push_back(weight.value);
  }
  return {{"intercept", coefficients.intercept},
          {"features", std::move(features)},
          {"weights", std::move(weights)}};
}

void requireOfModel(bool condition, const char* expectation) {
  if (!condition) throw std::invalid_argument(expectation);
}

template <std::size_t count>
int positionIn(const std::array<const char*, count>& names, const ModelJson& entry,
               const char* key) {
  const auto* found = std::find(names.begin(), names.end(), entry.at(key).get<std::string>());
  if (found == names.end()) throw std::invalid_argument(concat("it has an unknown ", key));
  return static_cast<int>(found - names.begin());
}

CsvColumn parseColumn(const ModelJson& entry) {
  CsvColumn column;
  entry.at("name").get_to(column.name);
  column.role = static_cast<CsvColumn::Role>(positionIn(kRoleNames, entry, "role"));
  column.unit = entry.value("unit", "");
  if (hasCategories(column)) entry.at("categories").get_to(column.categories);
  if (hasScaling(column)) {
    entry.at("mean").get_to(column.mean);
    entry.at("center").get_to(column.center);
    entry.at("scale").get_to(column.scale);
    requireOfModel(column.scale > 0, "a column's scale is not positive");
  }
  return column;
}

void parseInput(const ModelJson& input, DataSchema& schema) {
  if (input.at("format") == "libsvm") {
    const auto base = input.at("index_base").get<double>();
    requireOfModel(base == 0 || base == 1, "index_base is neither 0 nor 1");
    schema.indexBase = static_cast<int>(base);
    return;
  }
  requireOfModel(input.at("format") == "csv", "the input format is neither libsvm nor csv");
  schema.format = DataFormat::Csv;
  input.at("missing").get_to(schema.missing);
  schema.letterCase = LetterCase::Keep;
  if (schema.version > 1) {
    schema.impute = positionIn(std::array{"drop", "impute"}, input, "missing_values") == 1;
    schema.letterCase = static_cast<LetterCase>(positionIn(kLetterCaseNames, input, "letter_case"));
  }
  int labels = 0;
  for (const ModelJson& entry : input.at("columns")) {
    schema.columns.push_back(parseColumn(entry));
    labels += schema.columns.back().role == CsvColumn::Role::Label;
  }
  requireOfModel(labels == 1, "it does not have exactly one label column");
}

Coefficients parseCoefficients(const ModelJson& document) {
  const ModelJson& features = document.at("features");
  const ModelJson& weights = document.at("weights");
  requireOfModel(features.is_array() && weights.is_array() && features.size() == weights.size(),
                 "features and weights are not lists of one length");
  Coefficients result;
  document.at("intercept").get_to(result.intercept);
  for (std::size_t i = 0; i < features.size(); ++i) {
    requireOfModel(features[i].is_number_unsigned() &&
                       features[i].get<std::uint64_t>() <= kLargestFeatureIndex,
                   "a feature is not a valid index");
    result.weights.push_back({features[i].get<FeatureIndex>(), weights[i].get<double>()});
    requireOfModel(i == 0 || result.weights[i - 1].feature < result.weights[i].feature,
                   "the features do not ascend");
  }
  return result;
}

void parseClasses(const ModelJson& document, LogisticModel& model) {
  std::vector<std::string>& classes = model.schema.classes;
  if (document.contains("classes")) {
    document.at("classes").get_to(classes);
    for (const ModelJson& each : document.at("coefficients")) {
      model.coefficients.push_back(parseCoefficients(each));
    }
    requireOfModel(classes.size() > 2 && classes.size() == model.coefficients.size(),
                   "it does not have coefficients for each of three or more classes");
  } else {
    document.at("labels").at("negative").get_to(classes[0]);
    document.at("labels").at("positive").get_to(classes[1]);
    model.coefficients.push_back(parseCoefficients(document));
  }
  requireOfModel(std::set(classes.begin(), classes.end()).size() == classes.size(),
                 "two of its labels are the same");
}

LogisticModel parseModel(const ModelJson& document, int version) {
  LogisticModel model;
  model.schema.version = version;
  parseClasses(document, model);
  parseInput(document.at("input"), model.schema);
  const ModelJson& training = document.at("training");
  training.at("lambda").get_to(model.settings.lambda);
  training.at("l1").get_to(model.settings.l1);
  training.at("fit_intercept").get_to(model.settings.intercept);
  training.at("converged").get_to(model.converged);
  if (version > 1) training.at("group_lasso").get_to(model.settings.groupLasso);
  return model;
}

/// The library's message, without its tag.
std::string jsonCause(const std::string& message) {
  const std::size_t tagEnd = message.find("] ");
  return message.substr(tagEnd == std::string::npos ? 0 : tagEnd + 2, 200);
}

}  // namespace

void writeModel(const std::string& path, const LogisticModel& model) {
  ModelJson document{{"format", kModelFormat},
                     {"version", kModelVersion},
                     {"input", describeInput(model.schema)},
                     {"training",
                      {{"lambda", model.settings.lambda},
                       {"l1", model.settings.l1},
                       {"group_lasso", model.settings.groupLasso},
                       {"fit_intercept", model.settings.intercept},
                       {"converged", model.converged}}}};
  const std::vector<std::string>& classes = model.schema.classes;
  if (classes.size() == 2) {
    document["labels"] = {{"negative", classes[0]}, {"positive", classes[1]}};
    document.update(describeCoefficients(model.coefficients.at(0)));
  } else {
    document["classes"] = classes;
    for (const Coefficients& each : model.coefficients) {
      document["coefficients"].push_back(describeCoefficients(each));
    }
  }
  AtomicFile file(path);
  file.stream() << document.dump(1, ' ', false, ModelJson::error_handler_t::replace) << '\n';
  file.commit();
}

LogisticModel readModel(const std::string& path) {
  const Error notModel(path + " is not a model saved by a2gd logistic -model");
  TextSource source(path);
  std::string text;
  for (std::string_view line; source.next(line);) {
    const std::size_t first = line.find_first_not_of(" \t");
    if (source.mark() == 1 && first != std::string_view::npos && line[first] != '{') throw notModel;
    text.append(line) += '\n';
  }
  try {
    // Copying a document recurses, so deep nesting is refused.
    const ModelJson document = ModelJson::parse(text, [](int depth, auto, const ModelJson&) {
      requireOfModel(depth < 16, "it is nested too deeply");
      return true;
    });
    if (!document.contains("format") || document["format"] != kModelFormat) throw notModel;
    const ModelJson& version = document.at("version");
    requireOfModel(version.is_number_unsigned() && version != 0, "its version is not valid");
    if (version > kModelVersion) {
      throw Error(concat(path, " is a model of version ", version, ", and this a2gd reads up to ",
                         kModelVersion, "; use a later release"));
    }
    return parseModel(document, version.get<int>());
  } catch (const ModelJson::exception& error) {
    throw Error(concat(path, " is a damaged model: ", jsonCause(error.what())));
  } catch (const std::invalid_argument& error) {
    throw Error(concat(path, " is a damaged model: ", error.what()));
  }
}

}  // namespace a2gd
