#include "io/csv/csv_rows.hpp"

#include "support/collective.hpp"

namespace a2gd {

CsvRowReader::CsvRowReader(MPI_Comm comm, const CsvTable& table, const DataSchema& schema,
                           bool training)
    : dialect_(table.dialect), values_(schema.columns.size()), gaps_(schema.columns.size()) {
  for (std::size_t i = 0; i < schema.columns.size(); ++i) {
    const CsvColumn::Role role = schema.columns[i].role;
    if (!table.fields[i] || role == CsvColumn::Role::Ignored) continue;
    if (role == CsvColumn::Role::Label) {
      used_.push_back({i, *table.fields[i], table.gapMarksInLabels, training, training});
    } else {
      used_.push_back(
          {i, *table.fields[i], role == CsvColumn::Role::Numeric, true, !schema.impute});
    }
  }
  for (const std::string& word : dialect_.missing) {
    startsMissing_[static_cast<unsigned char>(word[0])] = true;
  }
  collectively(comm,
               [&] { records_.emplace(table.path, dialect_.delimiter, dialect_.linesBeforeRows); });
  records_->keepShare(comm);
}

bool CsvRowReader::next() {
  if (!records_->next()) return false;
  const std::vector<std::string_view>& fields = records_->fields();
  const std::size_t width = dialect_.width;
  std::size_t count = fields.size();
  while (count > width && fields[count - 1].empty()) --count;
  if (count != width) source().fail(concat("expected ", width, " fields, found ", count));

  kept_ = true;
  for (const UsedColumn& column : used_) {
    const std::string_view field = values_[column.index] = fields[column.field];
    const bool missing =
        field.empty() ||
        (startsMissing_[static_cast<unsigned char>(field[0])] && dialect_.isMissing(field)) ||
        (column.hasGapMarks && !isDigit(field.back()) && isGapMark(field));
    if (!missing) continue;
    values_[column.index] = {};
    gaps_[column.index] += column.counted;
    kept_ = kept_ && !column.needed;
  }
  return true;
}

std::string categoryName(std::string_view field, const NumberStyle& numbers) {
  const std::optional<double> number = parseReal(field, numbers.decimalMark);
  const bool exact = number && std::abs(*number) < 1e15;
  if (exact) return formatReal(*number + 0.0);
  std::string name(field);
  for (std::size_t at = 0; (at = name.find("\u00a0", at)) != std::string::npos;)
    name.replace(at, 2, " ");
  return name;
}

}  // namespace a2gd
