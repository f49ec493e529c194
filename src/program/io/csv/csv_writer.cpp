#include "io/csv/csv_writer.hpp"

#include "io/class_labels.hpp"
#include "io/numbers.hpp"

namespace a2gd {

void writeCsvHeader(std::ostream& stream, FeatureIndex features) {
  for (FeatureIndex feature = 0; feature < features; ++feature) stream << 'x' << feature + 1 << ',';
  stream << "label\n";
}

void writeCsvRows(std::ostream& stream, const LabeledRows& rows, FeatureIndex features,
                  ClassIndex classCount) {
  const std::vector<std::string> labels = numberedClasses(classCount);
  std::string text;
  for (std::int64_t row = 0; row < rows.size(); ++row) {
    std::int64_t k = rows.starts[row];
    for (FeatureIndex feature = 0; feature < features; ++feature) {
      const bool stored = k < rows.starts[row + 1] && rows.features[k] == feature;
      text.append(stored ? formatReal(rows.values[k++]) : "0") += ',';
    }
    text.append(labels[rows.classes[row]]) += '\n';
  }
  stream << text;
}

}  // namespace a2gd
