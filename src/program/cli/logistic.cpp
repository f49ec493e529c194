// a2gd logistic: fits a logistic regression to a file or to generated data.
#include <a2gd/a2gd.h>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/data_options.hpp"
#include "cli/solver_run.hpp"
#include "io/class_labels.hpp"
#include "problems/logistic/logistic_problem.hpp"
#include "support/collective.hpp"

namespace a2gd {
namespace {

LogisticSettings readLogisticSettings(CommandLine& commandLine) {
  LogisticSettings settings;
  settings.lambda = commandLine.real("-lambda", settings.lambda, "the weight of |x|^2 / 2", 0);
  settings.l1 = commandLine.real("-l1", settings.l1, "the weight of |x|_1", 0);
  settings.groupLasso = commandLine.real(
      "-group_lasso", 0, "the weight of the norm of each feature's weights across the classes", 0);
  if (settings.l1 > 0 && settings.groupLasso > 0) {
    throw Error("-l1 and -group_lasso cannot be combined; give one of them");
  }
  settings.intercept = commandLine.flag("-intercept", true, "fit an unpenalised intercept");
  return settings;
}

DataSet loadTrainingFile(MPI_Comm comm, const std::string& path, ReadOptions options) {
  if (!options.format) options.format = detectDataFormat(comm, path);
  rejectOptionsForeignTo(*options.format);
  return readTrainingData(comm, path, options);
}

Vec solveRegression(MPI_Comm comm, SolverRun& run, LogisticProblem& problem) {
  try {
    return run.solve(problem);
  } catch (const std::exception&) {
    if (!problem.recoverFromDrift()) throw;
  }
  say(comm, "note", "the ranks round differently, so the solve starts again on rank 0 alone");
  return run.solve(problem);
}

void describeLogisticMetric(MPI_Comm comm, SolverRun& run, const LogisticProblem& problem) {
  PC pc = nullptr;
  A2GD_CALL(TaoA2GDGetPC(run.tao(), &pc));
  if (!pc) return;
  const auto describe = [&](const char* key, const char* text) {
    say(comm, "metric", text);
    run.report().set("metric_matrix", key);
  };
  if (hasType(pc, PCNONE)) return describe("none", "none");
  if (hasType(pc, PCSHELL)) {
    return describe("diagonal_and_mean", "the variances of the features, and their mean");
  }
  switch (problem.hessianForm()) {
    case LogisticHessian::Form::Operator:
      return describe("diagonal", "the diagonal of the Hessian");
    case LogisticHessian::Form::Gram:
      return describe("gram", "the weighted Gram matrix of the features");
    case LogisticHessian::Form::GramByClass:
      return describe("gram_by_class", "a weighted Gram matrix of the features for each class");
  }
}

const char* layoutName(FeatureLayout::Kind kind) {
  if (kind == FeatureLayout::Kind::Replicated) return "replicated";
  return kind == FeatureLayout::Kind::Rooted ? "rooted" : "spread";
}

}  // namespace

int runLogistic(CommandLine& commandLine) {
  MPI_Comm comm = commandLine.comm();
  const auto dataPath =
      commandLine.inputFile("-data", "a LIBSVM or CSV file, or - for standard input");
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
    data.schema.classes = numberedClasses(generator.classes);
  } else {
    data = loadTrainingFile(comm, *dataPath, options);
  }
  run.markLoaded();
  describeData(comm, shape ? "generated, " + *shape : *dataPath, data, run.report());

  LogisticProblem problem(comm, std::move(data.rows), settings,
                          static_cast<ClassIndex>(data.schema.classes.size()),
                          Replication::WherePossible);
  say(comm, "problem", counted(problem.layout().features(), "feature"), " in use, ",
      settings.intercept ? "an" : "no", " intercept, lambda ", settings.lambda, ", l1 ",
      settings.l1, settings.groupLasso > 0 ? concat(", group lasso ", settings.groupLasso) : "");
  Vec x = solveRegression(comm, run, problem);
  describeLogisticMetric(comm, run, problem);

  const PetscInt nonzeroWeights = problem.countNonzeroWeights(x);
  if (settings.l1 > 0 || settings.groupLasso > 0) {
    say(comm, "weights", nonzeroWeights, " are not zero");
  }
  run.report().set("features", problem.layout().features());
  run.report().set("nonzero_weights", nonzeroWeights);
  run.report().set("lambda", settings.lambda);
  run.report().set("l1", settings.l1);
  run.report().set("group_lasso", settings.groupLasso);
  run.report().set("fit_intercept", settings.intercept);
  run.report().set("layout", layoutName(problem.layout().kind()));

  if (modelPath) {
    const LogisticModel model{data.schema, settings, problem.coefficients(x), run.converged()};
    run.save([&] {
      onRoot(comm, [&] { writeModel(*modelPath, model); });
      say(comm, "model", *modelPath, run.converged() ? "" : ", marked as not converged");
    });
  }
  return run.finish();
}

}  // namespace a2gd
