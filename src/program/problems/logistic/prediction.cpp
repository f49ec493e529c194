#include "problems/logistic/prediction.hpp"

#include <unordered_map>

#include "io/atomic_file.hpp"
#include "io/csv/csv_records.hpp"
#include "io/numbers.hpp"
#include "problems/logistic/logistic_loss.hpp"
#include "support/collective.hpp"

namespace a2gd {
namespace {

/// The scores of all the rank's input rows, with NaN for those that were dropped.
std::vector<double> withDroppedRows(const std::vector<double>& scores,
                                    const std::vector<std::int64_t>& dropped) {
  std::vector<double> all;
  auto next = scores.begin();
  for (const std::int64_t keptBefore : dropped) {
    all.insert(all.end(), next, scores.begin() + keptBefore);
    next = scores.begin() + keptBefore;
    all.push_back(NAN);
  }
  all.insert(all.end(), next, scores.end());
  return all;
}

void receiveScores(MPI_Comm comm, int rank, std::vector<double>& scores) {
  MPI_Status status;
  int count = 0;
  checkMpi(MPI_Probe(rank, 0, comm, &status));
  checkMpi(MPI_Get_count(&status, MPI_DOUBLE, &count));
  scores.resize(count);
  checkMpi(MPI_Recv(scores.data(), count, MPI_DOUBLE, rank, 0, comm, MPI_STATUS_IGNORE));
}

}  // namespace

std::vector<double> scoreRows(const Coefficients& coefficients, const LabeledRows& rows) {
  std::unordered_map<FeatureIndex, double> weights(coefficients.weights.size());
  for (const auto& [feature, value] : coefficients.weights) weights.emplace(feature, value);
  std::vector<double> scores(rows.size(), coefficients.intercept);
  for (std::int64_t row = 0; row < rows.size(); ++row) {
    for (std::int64_t k = rows.starts[row]; k < rows.starts[row + 1]; ++k) {
      const auto weight = weights.find(rows.features[k]);
      if (weight != weights.end()) scores[row] += weight->second * rows.values[k];
    }
    if (!std::isfinite(scores[row])) throw Error("the model's weights overflow on this data");
  }
  return scores;
}

PredictionQuality judgeScores(MPI_Comm comm, const std::vector<double>& scores,
                              const std::vector<std::int8_t>& labels) {
  PredictionQuality quality;
  double loss = 0;
  for (std::size_t row = 0; row < scores.size(); ++row) {
    if (labels[row] == 0) continue;
    ++quality.labeled;
    quality.correct += (scores[row] > 0) == (labels[row] > 0);
    loss += logisticLoss(labels[row] * scores[row]);
  }
  quality.labeled = allReduce(comm, quality.labeled);
  quality.correct = allReduce(comm, quality.correct);
  if (quality.labeled == 0) return quality;
  quality.accuracy = static_cast<double>(quality.correct) / quality.labeled;
  quality.logLoss = allReduce(comm, loss) / quality.labeled;
  return quality;
}

void writePredictions(MPI_Comm comm, const std::string& path, const DataSet& data,
                      const std::vector<double>& scores) {
  std::optional<AtomicFile> file;
  onRoot(comm, [&] { file.emplace(path); });
  std::vector<double> share = withDroppedRows(scores, data.dropped);
  if (file) {
    const std::string negative = csvField(data.schema.classes.negative);
    const std::string positive = csvField(data.schema.classes.positive);
    file->stream() << "label,probability\n";
    // One rank's rows at a time, so that rank 0 never holds them all.
    for (int rank = 0; rank < sizeOf(comm); ++rank) {
      if (rank > 0) receiveScores(comm, rank, share);
      for (const double score : share) {
        if (std::isnan(score)) {
          file->stream() << ",\n";
        } else {
          file->stream() << (score > 0 ? positive : negative) << ',' << formatReal(sigmoid(score))
                         << '\n';
        }
      }
    }
  } else {
    checkMpi(MPI_Ssend(share.data(), static_cast<int>(share.size()), MPI_DOUBLE, 0, 0, comm));
  }
  onRoot(comm, [&] { file->commit(); });
}

}  // namespace a2gd
