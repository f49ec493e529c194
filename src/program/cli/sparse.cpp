// a2gd sparse: least squares with an l1 or l1-2 penalty.
#include <algorithm>
#include <iomanip>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/exclusive_options.hpp"
#include "cli/solver_run.hpp"
#include "io/matrix_file.hpp"
#include "problems/sparse/instance.hpp"
#include "support/collective.hpp"
#include "support/vec_array.hpp"

namespace a2gd {
namespace {

struct SparseOptions {
  std::optional<std::string> matrix, rhs, output;
  std::string penalty;
  SparseRecovery::Settings settings;
  RecoveryInstance instance;
};

SparseOptions readSparseOptions(CommandLine& line) {
  SparseOptions options;
  options.matrix = line.inputFile("-matrix", "A; without it, the paper's instance is generated");
  options.rhs = line.inputFile("-rhs", "b, with -matrix");
  std::vector<std::string> penalties{"l12", "l1"};
  if (options.matrix) std::swap(penalties[0], penalties[1]);
  options.penalty = line.choice("-penalty", penalties, "the penalty; l1 with -matrix, otherwise");
  options.settings.penalty =
      options.penalty == "l1" ? SparsityPenalty::kL1 : SparsityPenalty::kL1MinusL2;
  options.settings.lambda = line.real("-lambda", 1, "the weight of the penalty", 0);
  options.settings.scalesColumns = options.matrix.has_value();

  RecoveryInstance& instance = options.instance;
  instance.rows = line.integer("-rows", instance.rows, "rows of the generated A", 1);
  instance.columns = line.integer("-columns", instance.columns, "columns of the generated A", 1);
  instance.nonzeros = line.integer("-nonzeros", std::min(instance.nonzeros, instance.columns),
                                   "nonzeros of the generated x*");
  instance.seed = line.integer("-seed", instance.seed, "seed of the generated instance");
  options.output = line.outputFile("-output", "write x: .mtx, .petsc or text");

  rejectTogether("-matrix", {"-rows", "-columns", "-nonzeros", "-seed"});
  if (options.matrix.has_value() != options.rhs.has_value() && !line.wantsHelp()) {
    throw Error("-matrix and -rhs come together: give both, or neither for generated data");
  }
  return options;
}

RecoveryData loadRecoveryData(MPI_Comm comm, const std::string& matrix, const std::string& rhs) {
  MatrixFile file = readMatrix(comm, matrix);
  if (file.mayBeTriplets) {
    warn(comm, matrix, " is read as a table of 3 columns, but ", adviceOnTriplets());
  }
  RecoveryData data;
  // From about half full, dense products are quicker and need no more memory.
  if (2.0 * file.entries > 1.0 * file.rows * file.columns) {
    A2GD_CALL(MatConvert(file.matrix, MATDENSE, MAT_INITIAL_MATRIX, data.matrix.out()));
  } else {
    data.matrix = std::move(file.matrix);
  }
  Owned<Vec> layout;
  A2GD_CALL(MatCreateVecs(data.matrix, nullptr, layout.out()));
  data.rhs = readRhs(rhs, layout);
  return data;
}

void describeRecovery(const SparseOptions& options, Mat matrix, Report& report) {
  PetscInt rows = 0, columns = 0;
  A2GD_CALL(MatGetSize(matrix, &rows, &columns));
  say(commOf(matrix), "problem", rows, " x ", columns, ", ",
      options.matrix.value_or(concat("generated with seed ", options.instance.seed)), ", penalty ",
      options.penalty, ", lambda ", options.settings.lambda);
  report.set("rows", rows);
  report.set("penalty", options.penalty);
  report.set("lambda", options.settings.lambda);
}

void describeSparsity(Vec x, Vec truth, Report& report) {
  const ReadArray entries(x);
  const std::int64_t zeros = std::count(entries.begin(), entries.end(), 0.0);
  const std::int64_t nonzeros = globalSize(x) - allReduce(commOf(x), zeros);
  say(commOf(x), "solution", counted(nonzeros, "nonzero"));
  report.set("nonzeros", nonzeros);
  if (!truth) return;
  const PetscReal error = relativeDistance(x, truth);
  say(commOf(x), "error", std::setprecision(3), error, " relative to the x* that made b");
  report.set("recovery_error", error);
}

}  // namespace

int runSparse(CommandLine& commandLine) {
  const MPI_Comm comm = commandLine.comm();
  const SparseOptions options = readSparseOptions(commandLine);
  SolverRun run(commandLine);
  const RecoveryData data = options.matrix && options.rhs
                                ? loadRecoveryData(comm, *options.matrix, *options.rhs)
                                : generateRecoveryData(comm, options.instance);
  run.markLoaded();
  describeRecovery(options, data.matrix, run.report());

  SparseRecovery problem(data, options.settings);
  const Vec x = run.solve(problem);
  if (options.output) run.save([&] { writeVector(*options.output, x); });
  describeSparsity(x, data.truth, run.report());
  return run.finish();
}

}  // namespace a2gd
