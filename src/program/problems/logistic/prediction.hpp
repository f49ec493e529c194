// Applies a fitted model to rows.
#pragma once

#include "io/model_file.hpp"

namespace a2gd {

/// a'x + c for each row. A feature that the model lacks has weight 0.
std::vector<double> scoreRows(const Coefficients& coefficients, const LabeledRows& rows);

/// Over the rows that have a label. A score above 0 predicts +1.
struct PredictionQuality {
  std::int64_t labeled = 0;
  std::int64_t correct = 0;
  double accuracy = 0;
  double logLoss = 0;  ///< the mean of the loss
};

/// Collective.
PredictionQuality judgeScores(MPI_Comm comm, const std::vector<double>& scores,
                              const std::vector<std::int8_t>& labels);

/// Writes "label,probability" for every row of the input, in order; both are empty for a row that
/// was dropped. The probability is that of the positive class. Collective.
void writePredictions(MPI_Comm comm, const std::string& path, const DataSet& data,
                      const std::vector<double>& scores);

}  // namespace a2gd
