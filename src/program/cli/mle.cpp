// a2gd mle: an information matrix with bounds on its eigenvalues.
#include <array>
#include <iomanip>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/exclusive_options.hpp"
#include "cli/solver_run.hpp"
#include "io/matrix_file.hpp"
#include "problems/mle/covariance.hpp"
#include "problems/mle/information_matrix.hpp"
#include "support/vec_array.hpp"

namespace a2gd {
namespace {

struct PaperSetting {
  PetscInt variables, samples;
  PetscReal smallest, largest;
};
constexpr std::array<PaperSetting, 2> kPaperSettings{{{100, 50, 0.1, 10}, {50, 100, 0.1, 1000}}};

constexpr PetscReal kNoticeableError = 0.01;

struct MleOptions {
  std::optional<std::string> data, output;
  bool center = false;
  bool check = false;
  SampleModel model;
  InformationMatrix::Settings settings;
};

void checkMleOptions(const MleOptions& options) {
  rejectTogether("-data", {"-setting", "-variables", "-samples", "-mean_scale", "-seed"});
  if (options.center && !options.data) throw Error("-center needs -data");
  if (options.data &&
      !(CommandLine::given("-min_eigenvalue") && CommandLine::given("-max_eigenvalue"))) {
    throw Error("-data needs -min_eigenvalue and -max_eigenvalue, which depend on its units");
  }
  if (options.settings.smallest <= 0) throw Error("-min_eigenvalue must be positive");
  if (options.settings.smallest > options.settings.largest) {
    throw Error(concat("-min_eigenvalue ", options.settings.smallest, " is above -max_eigenvalue ",
                       options.settings.largest));
  }
}

MleOptions readMleOptions(CommandLine& line) {
  MleOptions options;
  options.data = line.inputFile("-data", "samples, one a row; without it they are generated");
  options.center = line.flag("-center", false, "subtract the mean of the samples in -data");
  const PaperSetting& paper = kPaperSettings.at(
      line.integer("-setting", 1, "the paper's setting, 1 or 2: the next four defaults", 1, 2) - 1);
  options.settings.smallest = line.real("-min_eigenvalue", paper.smallest, "lower bound for X");
  options.settings.largest = line.real("-max_eigenvalue", paper.largest, "upper bound for X");
  options.settings.startFromVariances = options.data.has_value();

  SampleModel& model = options.model;
  model.variables = line.integer("-variables", paper.variables, "length of a generated sample", 1,
                                 SymmetricMatrix::kLargestOrder);
  model.samples = line.integer("-samples", paper.samples, "number of generated samples", 1);
  model.meanScale = line.real("-mean_scale", model.meanScale, "deviation of their common mean", 0);
  model.seed = line.integer("-seed", model.seed, "seed of the generated samples");
  options.output = line.outputFile("-output", "write X: .mtx, .petsc, .csv or text");
  options.check =
      line.flag("-check", options.data.has_value(), "compare with the closed-form solution");
  if (!line.wantsHelp()) checkMleOptions(options);
  return options;
}

/// Sets the sizes in `options.model` to those of the user's samples, if there are any.
SymmetricMatrix loadCovariance(MPI_Comm comm, MleOptions& options) {
  if (!options.data) return generateCovariance(comm, options.model);
  const MatrixFile file = readMatrix(comm, *options.data);
  if (file.columns > SymmetricMatrix::kLargestOrder) {
    throw Error(concat(*options.data, ": ", file.columns, " variables are past the limit of ",
                       SymmetricMatrix::kLargestOrder, "; each sample must be a row"));
  }
  options.model.samples = file.rows;
  options.model.variables = file.columns;
  return sampleCovariance(file.matrix, options.center);
}

void describeSamples(MPI_Comm comm, const MleOptions& options, Report& report) {
  const SampleModel& model = options.model;
  say(comm, "problem", counted(model.samples, "sample"), " of ",
      counted(model.variables, "variable"), ", ",
      options.data.value_or(concat("generated with seed ", model.seed)),
      options.center ? ", centred" : "", ", eigenvalues from ", options.settings.smallest, " to ",
      options.settings.largest);
  report.set("samples", model.samples);
  report.set("variables", model.variables);
  report.set("min_eigenvalue", options.settings.smallest);
  report.set("max_eigenvalue", options.settings.largest);
}

/// The problem's work as of the latest iteration, which leaves out the checks after the solve.
struct WorkInSolve {
  const InformationMatrix& problem;
  InformationMatrix::Work work;

  static PetscErrorCode update(Tao, void* context) {
    auto& self = *static_cast<WorkInSolve*>(context);
    self.work = self.problem.work();
    return PETSC_SUCCESS;
  }
};

void describeWork(MPI_Comm comm, const InformationMatrix::Work& work, SolverRun& run) {
  const double share = (work.gradientSeconds + work.proxSeconds) / run.solveSeconds();
  say(comm, "work", std::lround(100 * share), "% of the solve in gradients and proxes, ",
      counted(work.eigendecompositions, "eigendecomposition"), ", ",
      counted(work.factorizations, "Cholesky factorisation"));
  run.report().set("seconds/gradient", work.gradientSeconds);
  run.report().set("seconds/prox", work.proxSeconds);
  run.report().set("gradient_and_prox_share", share);
  run.report().set("eigendecompositions", work.eigendecompositions);
  run.report().set("factorizations", work.factorizations);
}

void compareWithClosedForm(InformationMatrix& problem, Vec x, Report& report) {
  const Owned<Vec> exact = problem.closedFormSolution();
  const PetscReal difference = relativeDistance(x, exact);
  const PetscReal minimum = problem.evaluate(exact, duplicate(x));
  say(commOf(x), "check", std::setprecision(3), difference,
      " relative difference from the closed form, whose objective is ", std::setprecision(15),
      minimum);
  if (difference > kNoticeableError) {
    say(commOf(x), "notice", "X is more than 1% from the minimiser; lower -tao_gttol");
  }
  report.set("check/relative_error", difference);
  report.set("check/objective", minimum);
}

}  // namespace

int runMle(CommandLine& commandLine) {
  const MPI_Comm comm = commandLine.comm();
  MleOptions options = readMleOptions(commandLine);
  SolverRun run(commandLine);
  const SymmetricMatrix covariance = loadCovariance(comm, options);
  run.markLoaded();
  describeSamples(comm, options, run.report());

  InformationMatrix problem(comm, covariance, options.settings);
  WorkInSolve inSolve{problem, {}};
  A2GD_CALL(compat::addMonitor(run.tao(), WorkInSolve::update, &inSolve));
  const Vec x = run.solve(problem);
  if (options.output) {
    SymmetricMatrix matrix = problem.matrixOf(x);
    run.save([&] {
      writeDenseMatrix(comm, *options.output, matrix.order(), matrix.order(), matrix.data());
    });
  }
  describeWork(comm, inSolve.work, run);
  if (options.check && !run.interrupted()) compareWithClosedForm(problem, x, run.report());
  return run.finish();
}

}  // namespace a2gd
