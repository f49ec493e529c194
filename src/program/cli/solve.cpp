// a2gd solve: a symmetric positive definite system from a file.
#include <iomanip>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/exclusive_options.hpp"
#include "cli/solver_run.hpp"
#include "io/matrix_file.hpp"
#include "problems/direct_solve.hpp"
#include "problems/system/definiteness.hpp"
#include "problems/system/spd_system.hpp"
#include "support/vec_array.hpp"

namespace a2gd {
namespace {

struct BoundOption {
  std::optional<double> value;
  std::optional<std::string> file;
};

struct SystemOptions {
  std::string matrix;
  std::optional<std::string> rhs, output;
  BoundOption lower, upper;
  double l1 = 0;
  bool assumeDefinite = false;
  bool check = false;
};

BoundOption readBoundOption(CommandLine& line, const std::string& side) {
  const std::string name = '-' + side;
  const std::string fileName = name + "_file";
  rejectTogether(name.c_str(), {fileName.c_str()});
  return {line.real(name, "the same " + side + " bound for every unknown"),
          line.inputFile(fileName, "a vector of " + side + " bounds")};
}

SystemOptions readSystemOptions(CommandLine& line) {
  SystemOptions options;
  options.matrix =
      line.inputFile("-matrix", "A: Matrix Market, Rutherford-Boeing, PETSc binary or a table")
          .value_or("");
  options.rhs = line.inputFile("-rhs", "b (default A times a vector of ones)");
  options.lower = readBoundOption(line, "lower");
  options.upper = readBoundOption(line, "upper");
  options.l1 = line.real("-l1", 0, "the weight of an l1 penalty", 0);
  options.assumeDefinite =
      line.flag("-assume_definite", false, "skip the search for negative eigenvalues");
  options.check = line.flag("-check", false, "compare with a Cholesky solve");
  options.output = line.outputFile("-output", "write x: .mtx, .petsc or text");
  return options;
}

Owned<Vec> filledLike(Vec model, PetscScalar value) {
  Owned<Vec> vec = duplicate(model);
  A2GD_CALL(VecSet(vec, value));
  return vec;
}

Owned<Vec> loadBound(const BoundOption& bound, Vec model) {
  if (bound.file) return readVector(*bound.file, model);
  return bound.value ? filledLike(model, *bound.value) : Owned<Vec>();
}

void describeDefiniteness(MPI_Comm comm, std::optional<DefinitenessProof> proof, Report& report) {
  const auto state = [&](const char* key, const char* text) {
    say(comm, "definite", text);
    report.set("definiteness", key);
  };
  if (!proof) return state("assumed", "assumed");
  switch (*proof) {
    case DefinitenessProof::kCholesky:
      return state("cholesky", "yes, it has a Cholesky factor");
    case DefinitenessProof::kDiagonalDominance:
      return state("diagonal_dominance", "no negative eigenvalue, by diagonal dominance");
    case DefinitenessProof::kRandomProbe:
      return state("random_probe", "yes, by a random probe");
    case DefinitenessProof::kInconclusive:
      return state("inconclusive", "UNCERTAIN: the matrix is singular or very ill-conditioned");
  }
}

/// Rejects a matrix that is not symmetric positive definite, in a message that names its file.
SignPattern examineMatrix(const MatrixFile& file, const SystemOptions& options, Report& report) {
  try {
    if (file.pattern) throw Error("the file is a pattern: it has positions but no values");
    requireSymmetricWithPositiveDiagonal(file.matrix);
    const SignPattern signs = signPatternOf(file.matrix);
    std::optional<DefinitenessProof> proof;
    if (!options.assumeDefinite) proof = requireDefinite(file.matrix, signs);
    describeDefiniteness(commOf(file.matrix.get()), proof, report);
    return signs;
  } catch (const Error& error) {
    throw Error(concat(options.matrix, ": ", error.what()));
  }
}

void compareWithCholesky(SpdSystem& system, Vec x, Report& report) {
  const SpdSystem::Reference reference = system.referenceSolution(x);
  const PetscReal distance = relativeDistance(x, reference.solution);
  const char* verdict = reference.optimal
                            ? " on the same active set, which is optimal"
                            : " on the same active set, which is NOT optimal: lower -tao_gttol";
  say(commOf(x), "check", std::setprecision(3), distance, " relative difference from ",
      choleskyPackage(), "'s solution", system.isLinearSystem() ? "" : verdict);
  report.set("check/relative_error", distance);
  if (!system.isLinearSystem()) report.set("check/active_set_optimal", reference.optimal);
}

}  // namespace

int runSolve(CommandLine& commandLine) {
  const MPI_Comm comm = commandLine.comm();
  const SystemOptions options = readSystemOptions(commandLine);
  SolverRun run(commandLine);
  if (options.matrix.empty()) throw Error("solve needs -matrix FILE; see -help");

  const MatrixFile file = readMatrix(comm, options.matrix);
  if (file.mayBeTriplets)
    throw Error(concat(options.matrix, " is not square: ", adviceOnTriplets()));
  say(comm, "matrix", options.matrix, ", ", file.rows, " x ", file.columns, ", ",
      counted(file.entries, "entry", "entries"));
  run.report().set("entries", file.entries);
  Owned<Vec> ones, rhs;
  A2GD_CALL(MatCreateVecs(file.matrix, ones.out(), rhs.out()));
  A2GD_CALL(VecSet(ones, 1));
  A2GD_CALL(MatMult(file.matrix, ones, rhs));
  if (options.rhs) {
    rhs = readRhs(*options.rhs, rhs);
  } else if (const std::string beside = rhsBeside(comm, options.matrix); !beside.empty()) {
    say(comm, "notice", "b is A times ones; for the archive's own, add -rhs ", beside);
  }
  SpdSystem::Terms terms{loadBound(options.lower, ones), loadBound(options.upper, ones),
                         options.l1};
  run.markLoaded();

  const SignPattern signs = examineMatrix(file, options, run.report());
  SpdSystem system(file.matrix, rhs, std::move(terms), signs.nonpositiveOffDiagonal);
  const Vec x = run.solve(system);
  if (options.output) run.save([&] { writeVector(*options.output, x); });
  if (!options.rhs && system.isLinearSystem()) {
    const PetscReal error = relativeDistance(x, ones);
    say(comm, "error", std::setprecision(3), error, " relative to the vector of ones that made b");
    run.report().set("relative_error", error);
  }
  if (options.check && !run.interrupted()) compareWithCholesky(system, x, run.report());
  return run.finish();
}

}  // namespace a2gd
