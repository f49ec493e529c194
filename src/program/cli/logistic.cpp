// a2gd logistic: fits a logistic regression to a file or to generated data.
#include <a2gd/a2gd.h>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/data_options.hpp"
#include "cli/solver_run.hpp"
#include "problems/logistic/logistic_problem.hpp"
#include "support/collective.hpp"

namespace a2gd {
namespace {

LogisticSettings readLogisticSettings(CommandLine& commandLine) {
  LogisticSettings settings;
  settings.lambda = commandLine.real("-lambda", settings.lambda, "the weight of |x|^2 / 2", 0);
  settings.l1 = commandLine.real("-l1", settings.l1, "the weight of |x|_1", 0);
  settings.intercept = commandLine.flag("-intercept", true, "fit an unpenalised intercept");
  return settings;
}

DataSet loadTrainingFile(MPI_Comm comm, const std::string& path, ReadOptions options) {
  if (!options.format) options.format = detectDataFormat(comm, path);
  rejectOptionsForeignTo(*options.format);
  return readTrainingData(comm, path, options);
}

void describeLogisticMetric(SolverRun& run, const LogisticProblem& problem) {
  PC pc = nullptr;
  A2GD_CALL(TaoA2GDGetPC(run.tao(), &pc));
  if (!pc) return;
  const bool gram = problem.usesGramMatrix();
  const bool none = hasType(pc, PCNONE);
  say(commOf(pc), "metric",
      none   ? "none"
      : gram ? "the weighted Gram matrix of the features"
             : "the diagonal of the Hessian");
  run.report().set("metric_matrix", none ? "none" : gram ? "gram" : "diagonal");
}

}  // namespace

int runLogistic(CommandLine& commandLine) {
  MPI_Comm comm = commandLine.comm();
  const auto dataPath = commandLine.inputFile("-data", "a LIBSVM or CSV file, plain or gzipped");
  const auto modelPath = commandLine.outputFile("-model", "save the model, for a2gd predict");
  const LogisticSettings settings = readLogisticSettings(commandLine);
  ReadOptions options = readSyntaxOptions(commandLine);
  readTrainingOptions(commandLine, options);
  const auto shape =
      commandLine.text("-generate", "tall|dense|wide", "fit generated data instead of a file");
  const GeneratorSettings generator = readGeneratorOptions(commandLine, shape.value_or("tall"));
  SolverRun run(commandLine);
  if (!dataPath && !shape) throw Error("give the data with -data FILE, or -generate tall");

  DataSet data;
  if (shape) {
    rejectFileOptions();
    data.rows = generateRows(comm, generator);
  } else {
    data = loadTrainingFile(comm, *dataPath, options);
  }
  run.markLoaded();
  describeData(comm, shape ? "generated, " + *shape : *dataPath, data, run.report());

  LogisticProblem problem(comm, std::move(data.rows), settings);
  say(comm, "problem", counted(problem.features(), "feature"), " in use, ",
      settings.intercept ? "an" : "no", " intercept, lambda ", settings.lambda, ", l1 ",
      settings.l1);
  Vec x = run.solve(problem);
  describeLogisticMetric(run, problem);

  const PetscInt nonzeroWeights = problem.countNonzeroWeights(x);
  if (settings.l1 > 0) say(comm, "weights", nonzeroWeights, " are not zero");
  run.report().set("features", problem.features());
  run.report().set("nonzero_weights", nonzeroWeights);
  run.report().set("lambda", settings.lambda);
  run.report().set("l1", settings.l1);
  run.report().set("fit_intercept", settings.intercept);

  if (modelPath) {
    const LogisticModel model{data.schema, settings, problem.coefficients(x), run.converged()};
    onRoot(comm, [&] { writeModel(*modelPath, model); });
    say(comm, "model", *modelPath, run.converged() ? "" : ", marked as not converged");
  }
  return run.finish();
}

}  // namespace a2gd
