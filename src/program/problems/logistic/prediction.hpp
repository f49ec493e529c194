// Applies a fitted model to rows.
#pragma once

#include "io/model_file.hpp"

namespace a2gd {

/// The scores of a rank's rows, one for each class. Their softmax gives the probabilities.
class ClassScores {
 public:
  /// A feature that the model lacks has weight 0. Of two classes, the first has the score 0.
  ClassScores(const LogisticModel& model, const LabeledRows& rows);

  /// The first class with the highest score.
  ClassIndex predicted(std::int64_t row) const;
  /// Of every class or, of two classes, of the positive one alone.
  void findProbabilities(std::int64_t row, std::vector<double>& probabilities) const;
  /// Minus the logarithm of a class's probability, also where that underflows.
  double loss(std::int64_t row, ClassIndex actual) const;

 private:
  const double* of(std::int64_t row) const { return &scores_[row * classes_]; }

  ClassIndex classes_;
  std::vector<double> scores_;
};

/// Over the rows that have a label.
struct PredictionQuality {
  std::int64_t labeled = 0;
  std::int64_t correct = 0;
  double accuracy = 0;
  double logLoss = 0;  ///< the mean of the loss
};

/// Collective.
PredictionQuality judgeScores(MPI_Comm comm, const ClassScores& scores, const LabeledRows& rows);

/// Writes the label and the probabilities for every row of the input, in order; all are empty for a
/// row that was dropped. Of two classes, only the positive one's is written. Collective.
void writePredictions(MPI_Comm comm, const std::string& path, const DataSet& data,
                      const ClassScores& scores);

}  // namespace a2gd
