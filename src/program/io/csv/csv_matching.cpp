#include "io/csv/csv_matching.hpp"

#include <algorithm>
#include <map>

#include "io/csv/csv_units.hpp"
#include "support/error.hpp"

namespace a2gd {
namespace {

class ColumnMatcher {
 public:
  ColumnMatcher(CsvSample& sample, const ReadOptions& options, DataSet& data)
      : sample_(sample),
        options_(options),
        data_(data),
        columns_(data.schema.columns),
        names_(sample.namesInFirstRecord()),
        ignored_(sample.width()) {}

  FieldMap match() {
    applyOptions();
    const FieldMap named = matchNames();
    const bool hasNames = namesAreHeader(named);
    const bool byName = hasNames && !options_.byPosition;
    const std::optional<FieldMap> placed = matchPositions();
    if (!byName && !placed) refuseWidth(named);
    FieldMap map = byName ? named : *placed;
    if (!hasNames && !options_.header.value_or(contradictsModel(map))) return map;

    if (!options_.byPosition) checkNames(named, byName);
    sample_.takeHeader();
    // Under the rules of version 1, such a row has its line in the output.
    if (data_.schema.version > 1 && sample_.startsWithUnits() && contradictsModel(map)) {
      compareUnits(map, sample_.takeUnits());
    }
    return map;
  }

  void adoptUnit(std::size_t column, std::size_t field) {
    const std::string unit = sample_.unitOfColumn(field).value_or("");
    if (unit.empty() || !columns_[column].unit.empty() || !goesWithoutSaying(unit, 1)) return;
    if (!isPlainUnit(unit)) columns_[column].unit = unit;
    data_.warnings.push_back(concat("column ", columnTitle(columns_, column), " is in ",
                                    excerpt(unit), " in ", sample_.path(),
                                    ", and the model knows no unit for it"));
  }

 private:
  void applyOptions() {
    const std::vector<std::string> written = names_;
    for (const std::string& wanted : options_.ignoredColumns) {
      ignored_[findColumn(sample_, written, "-ignore", wanted)] = true;
    }
    for (const auto& [from, to] : options_.renamedColumns) {
      names_[findColumn(sample_, written, "-rename", from)] = to;
      const auto isTarget = [key = foldCase(to)](auto& each) { return foldCase(each.name) == key; };
      if (std::none_of(columns_.begin(), columns_.end(), isTarget)) {
        throw Error(concat("-rename ", from, '=', to, ": the model has no column ", excerpt(to)));
      }
    }
  }

  /// An exact name goes before one in another case, and equal names match in their order.
  FieldMap matchNames() const {
    FieldMap map(columns_.size());
    std::vector<bool> taken = ignored_;
    for (const LetterCase rule : {LetterCase::Keep, LetterCase::MergeAll}) {
      std::multimap<std::string, std::size_t> fields;
      for (std::size_t i = 0; i < names_.size(); ++i) {
        if (!taken[i] && !names_[i].empty()) fields.emplace(caseKey(names_[i], rule), i);
      }
      for (std::size_t i = 0; i < columns_.size(); ++i) {
        const auto [first, last] = fields.equal_range(caseKey(columns_[i].name, rule));
        if (map[i] || first == last) continue;
        map[i] = first->second;
        taken[first->second] = true;
        fields.erase(first);
      }
    }
    // A column that has no name in either file is known by its place.
    const bool aligned = taken != ignored_ && columns_.size() == names_.size();
    for (std::size_t i = 0; aligned && i < columns_.size(); ++i) {
      if (columns_[i].name.empty() && names_[i].empty()) map[i] = i;
    }
    return map;
  }

  std::optional<FieldMap> matchPositions() const {
    const std::size_t width = std::count(ignored_.begin(), ignored_.end(), false);
    const bool labeled = width == columns_.size();
    if (!labeled && width + 1 != columns_.size()) return std::nullopt;
    FieldMap map;
    std::size_t field = 0;
    for (const CsvColumn& column : columns_) {
      map.emplace_back();
      if (!labeled && column.role == CsvColumn::Role::Label) continue;
      while (ignored_[field]) ++field;
      map.back() = field++;
    }
    return map;
  }

  bool couldBeData(const CsvColumn& column, const std::string& field) const {
    const LetterCase rule = data_.schema.letterCase;
    const auto isField = [&](auto& name) { return caseKey(name, rule) == caseKey(field, rule); };
    const std::optional<Quantity> quantity = asQuantity(field);
    return (quantity && (quantity->word.empty() || sameUnit(quantity->unit(), column.unit))) ||
           (!field.empty() &&
            std::any_of(column.categories.begin(), column.categories.end(), isField));
  }

  bool namesAreHeader(const FieldMap& named) const {
    bool any = false;
    bool all = true;
    bool anyInWords = false;
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      const CsvColumn& column = columns_[i];
      if (!column.isFeature()) continue;
      any = any || named[i];
      all = all && named[i];
      anyInWords |= named[i] && !column.name.empty() && !couldBeData(column, column.name);
    }
    return any && options_.header.value_or(anyInWords || all);
  }

  /// Whether the first record has words, none of which the model could read as data.
  bool contradictsModel(const FieldMap& map) const {
    bool foreign = false;
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      if (!map[i] || !columns_[i].isFeature()) continue;
      const std::string& field = sample_.firstRecord()[*map[i]];
      const bool numeric = columns_[i].role == CsvColumn::Role::Numeric;
      if (couldBeData(columns_[i], field)) return false;
      // A unit that is not the model's makes no header: the rows report it.
      if (numeric && asQuantity(field) && sample_.startsWithNumber(*map[i])) return false;
      foreign |= !sample_.dialect().isMissing(field) && !(numeric && isGapMark(field));
    }
    return foreign;
  }

  [[noreturn]] void refuseWidth(const FieldMap& named) {
    if (!options_.byPosition && std::none_of(names_.begin(), names_.end(), looksNumeric)) {
      checkNames(named, true);
    }
    throw Error(concat(sample_.path(), " has ", sample_.width(), " columns, but the model needs ",
                       columns_.size(),
                       ", or one fewer without the label; leave some out with "
                       "-ignore, or give both files a header to match them by name"));
  }

  /// A column that the file lacks may be one that it has under another name.
  void checkNames(const FieldMap& named, bool byName) {
    std::vector<bool> known = ignored_;
    std::vector<std::string> lacking;
    std::vector<std::string> unknown;
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      if (named[i]) known[*named[i]] = true;
      if (named[i] || !columns_[i].isFeature() || (!byName && columns_[i].name.empty())) continue;
      lacking.push_back(columnTitle(columns_, i));
    }
    for (std::size_t i = 0; i < names_.size(); ++i) {
      if (!known[i] && !names_[i].empty()) unknown.push_back(excerpt(names_[i]));
    }
    if (unknown.empty() || (lacking.empty() && !byName)) return;
    if (lacking.empty()) {
      return data_.notes.push_back("columns that the model does not know: " + listed(unknown));
    }
    const std::string mismatch = concat(sample_.path(), " lacks the model's ", listed(lacking),
                                        " and has ", listed(unknown), ", which it does not know");
    if (!byName && data_.schema.version == 1) {
      return data_.warnings.push_back(mismatch + "; they are matched by position, or see -rename");
    }
    const bool onePair = lacking.size() == 1 && unknown.size() == 1;
    throw Error(concat(mismatch, "; match them with -rename ",
                       onePair ? unknown[0] + '=' + lacking[0] : "'FILE_NAME=MODEL_NAME,...'",
                       " (or -by_position, if their order is the same), or leave the unknown ones "
                       "out with -ignore"));
  }

  void compareUnits(const FieldMap& map, const std::vector<std::string>& units) {
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      const std::string& trained = columns_[i].unit;
      if (!map[i] || trained.empty() || units[*map[i]].empty()) continue;
      if (sameUnit(trained, units[*map[i]])) continue;
      data_.warnings.push_back(concat("column ", columnTitle(columns_, i), " is in ",
                                      excerpt(units[*map[i]]), " in ", sample_.path(),
                                      ", but the model's is in ", excerpt(trained)));
    }
  }

  CsvSample& sample_;
  const ReadOptions& options_;
  DataSet& data_;
  std::vector<CsvColumn>& columns_;
  std::vector<std::string> names_;  ///< the first record's fields, after -rename
  std::vector<bool> ignored_;       ///< for each field
};

}  // namespace

CsvTable matchColumns(CsvSample& sample, const ReadOptions& options, DataSet& data) {
  ColumnMatcher matcher(sample, options, data);
  FieldMap map = matcher.match();
  const std::vector<CsvColumn>& columns = data.schema.columns;
  std::vector<std::size_t> measured;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (columns[i].role == CsvColumn::Role::Label && options.ignoreLabels) map[i].reset();
    if (columns[i].role != CsvColumn::Role::Numeric || !map[i]) continue;
    measured.push_back(*map[i]);
    matcher.adoptUnit(i, *map[i]);
  }
  sample.findDecimalMark(measured, options.decimalMark);
  const std::vector<std::string>& classes = data.schema.classes;
  return {sample.path(), sample.dialect(), map,
          std::none_of(classes.begin(), classes.end(), isGapMark)};
}

}  // namespace a2gd
