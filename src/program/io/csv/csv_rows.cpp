#include "io/csv/csv_rows.hpp"

#include "io/first_place.hpp"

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
  collectively(comm, [&] { records_.emplace(table.path, dialect_); });
  records_->keepShare(comm);
}

bool CsvRowReader::nextRow() {
  const std::vector<std::string>& header = dialect_.header;
  while (records_->next()) {
    const std::vector<std::string_view>& fields = records_->fields();
    if (!std::equal(fields.begin(), fields.end(), header.begin(), header.end())) return true;
    repeats_.add(source().mark());
  }
  return false;
}

bool CsvRowReader::next() {
  if (!nextRow()) return false;
  const std::vector<std::string_view>& fields = records_->fields();
  const std::size_t width = dialect_.width;
  std::size_t count = fields.size();
  while (count > width && fields[count - 1].empty()) --count;
  if (count > width) source().fail(concat("expected ", width, " fields, found ", count));
  if (count < width) shortRows_.add(source().mark());

  kept_ = true;
  for (const UsedColumn& column : used_) {
    const std::string_view field = values_[column.index] =
        column.field < count ? fields[column.field] : std::string_view();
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

void CsvRowReader::report(MPI_Comm comm, DataSet& data) const {
  if (const auto place = firstPlace(comm, source(), repeats_.firstMark)) {
    data.notes.push_back(concat("repeats of the header that are skipped: ",
                                allReduce(comm, repeats_.count), ", from ", *place));
  }
  if (const auto place = firstPlace(comm, source(), shortRows_.firstMark)) {
    data.warnings.push_back(
        concat(*place, ": this row has fewer than ", dialect_.width,
               " fields, and the absent ones are taken as missing values; rows like it: ",
               allReduce(comm, shortRows_.count)));
  }
  if (const auto place = firstPlace(comm, source(), source().firstGuess())) {
    data.warnings.push_back(*place +
                            ": this line is not UTF-8, so it and any like it are read as "
                            "Windows-1252; if the file has another encoding, give -encoding NAME");
  }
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
