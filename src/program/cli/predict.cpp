// a2gd predict: applies a saved logistic model to a file.
#include <iomanip>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/data_options.hpp"
#include "problems/logistic/prediction.hpp"
#include "support/collective.hpp"

namespace a2gd {
namespace {

void describeQuality(MPI_Comm comm, const PredictionQuality& quality, Report& report) {
  report.set("labeled_rows", quality.labeled);
  if (quality.labeled == 0) {
    say(comm, "accuracy", "not known: no row has a label");
    return;
  }
  say(comm, "accuracy", std::setprecision(6), 100 * quality.accuracy, "% (", quality.correct,
      " of ", quality.labeled, ')');
  say(comm, "log loss", std::setprecision(10), quality.logLoss);
  report.set("correct", quality.correct);
  report.set("accuracy", quality.accuracy);
  report.set("log_loss", quality.logLoss);
}

}  // namespace

int runPredict(CommandLine& commandLine) {
  MPI_Comm comm = commandLine.comm();
  const auto modelPath = commandLine.inputFile("-model", "a model saved by a2gd logistic");
  const auto dataPath = commandLine.inputFile("-data", "rows in the format of the training file");
  const auto outputPath =
      commandLine.outputFile("-output", "write each row's label and probabilities as CSV");
  const auto reportPath = commandLine.outputFile("-report", "write the results as JSON");
  ReadOptions options = readSyntaxOptions(commandLine);
  readPredictionOptions(commandLine, options);
  commandLine.finish();
  if (!modelPath || !dataPath) throw Error("give both -model FILE and -data FILE");

  LogisticModel model;
  collectively(comm, [&] { model = readModel(*modelPath); });
  rejectOptionsForeignTo(model.schema.format);
  const DataSet data = readNewData(comm, *dataPath, model.schema, options);
  std::optional<ClassScores> scores;
  collectively(comm, [&] { scores.emplace(model, data.rows); });

  Report report;
  report.set("model", *modelPath);
  say(comm, "model", *modelPath, model.converged ? "" : ", whose training did not converge");
  describeData(comm, *dataPath, data, report);
  describeQuality(comm, judgeScores(comm, *scores, data.rows), report);
  if (outputPath) {
    writePredictions(comm, *outputPath, data, *scores);
    say(comm, "output", *outputPath);
  }
  if (reportPath) onRoot(comm, [&] { report.write(*reportPath); });
  return kExitSuccess;
}

}  // namespace a2gd
