#include "problems/logistic/prediction.hpp"

#include <algorithm>
#include <unordered_map>

#include "io/atomic_file.hpp"
#include "io/csv/csv_records.hpp"
#include "io/numbers.hpp"
#include "problems/logistic/logistic_loss.hpp"
#include "support/collective.hpp"

namespace a2gd {
namespace {

/// The lines of a rank's rows, in pieces, so that no rank holds them all.
class PredictionLines {
 public:
  PredictionLines(const DataSet& data, const ClassScores& scores) : data_(data), scores_(scores) {
    for (const std::string& name : data.schema.classes) labels_.push_back(csvField(name));
  }

  std::string header() const {
    if (labels_.size() == 2) return "label,probability\n";
    std::string text = "label";
    for (const std::string& name : data_.schema.classes) {
      text += ',' + csvField("probability_" + name);
    }
    return text + '\n';
  }

  /// Empty after the last.
  std::string nextPiece() {
    constexpr std::size_t kPieceBytes = std::size_t{1} << 20U;
    std::string text;
    for (; text.size() < kPieceBytes; text += '\n') {
      if (dropped_ < data_.dropped.size() && data_.dropped[dropped_] == row_) {
        text.append(labels_.size() == 2 ? 1 : labels_.size(), ',');
        ++dropped_;
        continue;
      }
      if (row_ == data_.rows.size()) break;
      text += labels_[scores_.predicted(row_)];
      scores_.findProbabilities(row_++, probabilities_);
      for (const double each : probabilities_) text.append(",").append(formatReal(each));
    }
    return text;
  }

 private:
  const DataSet& data_;
  const ClassScores& scores_;
  std::vector<std::string> labels_;
  std::vector<double> probabilities_;
  std::int64_t row_ = 0;
  std::size_t dropped_ = 0;
};

std::string receiveText(MPI_Comm comm, int rank) {
  MPI_Status status;
  int count = 0;
  checkMpi(MPI_Probe(rank, 0, comm, &status));
  checkMpi(MPI_Get_count(&status, MPI_CHAR, &count));
  std::string text(count, 0);
  checkMpi(MPI_Recv(text.data(), count, MPI_CHAR, rank, 0, comm, MPI_STATUS_IGNORE));
  return text;
}

}  // namespace

ClassScores::ClassScores(const LogisticModel& model, const LabeledRows& rows)
    : classes_(static_cast<ClassIndex>(model.schema.classes.size())) {
  std::vector<double> intercepts(classes_);
  std::unordered_map<FeatureIndex, std::vector<std::pair<ClassIndex, double>>> weights;
  ClassIndex next = classes_ == 2 ? 1 : 0;
  for (const Coefficients& each : model.coefficients) {
    for (const auto& [feature, value] : each.weights) weights[feature].emplace_back(next, value);
    intercepts[next++] = each.intercept;
  }
  scores_.reserve(rows.size() * classes_);
  for (std::int64_t row = 0; row < rows.size(); ++row) {
    const auto scores = scores_.insert(scores_.end(), intercepts.begin(), intercepts.end());
    for (std::int64_t k = rows.starts[row]; k < rows.starts[row + 1]; ++k) {
      const auto found = weights.find(rows.features[k]);
      if (found == weights.end()) continue;
      for (const auto& [index, weight] : found->second) scores[index] += weight * rows.values[k];
    }
    if (!std::all_of(scores, scores_.end(), [](double score) { return std::isfinite(score); })) {
      throw Error("the model's weights overflow on this data");
    }
  }
}

ClassIndex ClassScores::predicted(std::int64_t row) const {
  return static_cast<ClassIndex>(std::max_element(of(row), of(row) + classes_) - of(row));
}

void ClassScores::findProbabilities(std::int64_t row, std::vector<double>& probabilities) const {
  if (classes_ == 2) return probabilities.assign(1, sigmoid(of(row)[1]));
  probabilities.assign(of(row), of(row) + classes_);
  const double highest = probabilities[predicted(row)];
  double sum = 0;
  for (double& each : probabilities) sum += each = std::exp(each - highest);
  for (double& each : probabilities) each /= sum;
}

double ClassScores::loss(std::int64_t row, ClassIndex actual) const {
  const double* const scores = of(row);
  const ClassIndex best = predicted(row);
  double others = 0;
  for (ClassIndex k = 0; k < classes_; ++k) {
    if (k != best) others += std::exp(scores[k] - scores[best]);
  }
  return scores[best] - scores[actual] + std::log1p(others);
}

PredictionQuality judgeScores(MPI_Comm comm, const ClassScores& scores, const LabeledRows& rows) {
  PredictionQuality quality;
  double loss = 0;
  for (std::int64_t row = 0; row < rows.size(); ++row) {
    if (rows.classes[row] == kNoClass) continue;
    ++quality.labeled;
    quality.correct += scores.predicted(row) == rows.classes[row];
    loss += scores.loss(row, rows.classes[row]);
  }
  quality.labeled = allReduce(comm, quality.labeled);
  quality.correct = allReduce(comm, quality.correct);
  if (quality.labeled == 0) return quality;
  quality.accuracy = static_cast<double>(quality.correct) / quality.labeled;
  quality.logLoss = allReduce(comm, loss) / quality.labeled;
  return quality;
}

void writePredictions(MPI_Comm comm, const std::string& path, const DataSet& data,
                      const ClassScores& scores) {
  std::optional<AtomicFile> file;
  onRoot(comm, [&] { file.emplace(path); });
  PredictionLines lines(data, scores);
  std::string piece;
  if (file) {
    file->stream() << lines.header();
    for (int rank = 0; rank < sizeOf(comm); ++rank) {
      while (!(piece = rank == 0 ? lines.nextPiece() : receiveText(comm, rank)).empty()) {
        file->stream() << piece;
      }
    }
  } else {
    do {
      piece = lines.nextPiece();
      checkMpi(MPI_Ssend(piece.data(), static_cast<int>(piece.size()), MPI_CHAR, 0, 0, comm));
    } while (!piece.empty());
  }
  onRoot(comm, [&] { file->commit(); });
}

}  // namespace a2gd
