// a2gd poisson
#include <iomanip>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/solver_run.hpp"
#include "io/gmsh_reader.hpp"
#include "problems/direct_solve.hpp"
#include "problems/poisson/discretisation_error.hpp"
#include "problems/poisson/reference_solution.hpp"
#include "problems/poisson/solution_file.hpp"
#include "support/collective.hpp"
#include "support/vec_array.hpp"

namespace a2gd {
namespace {

struct PoissonOptions {
  std::optional<std::string> mesh;
  PetscInt resolution;
  int refinements;
  std::string problem;
  std::uint64_t seed;
  std::optional<std::string> output;
  bool spectrum;
  bool check;
};

PoissonOptions readPoissonOptions(CommandLine& commandLine) {
  PoissonOptions options{};
  options.mesh = commandLine.inputFile("-mesh", "a planar Gmsh mesh (default: the unit disk)");
  options.resolution =
      commandLine.integer("-resolution", 40, "h = 1/N for the built-in disk", 1, 1'000'000);
  options.refinements = commandLine.integer("-refine", 0, "halve h this many times", 0, 20);
  options.problem = commandLine.choice("-problem", {"source", "manufactured", "paper", "obstacle"},
                                       "what to solve");
  options.seed = commandLine.integer("-seed", 1, "for the random start of -problem paper");
  options.output = commandLine.outputFile("-output", "write the solution as VTU, for ParaView");
  options.spectrum =
      commandLine.flag("-spectrum", false, "compute the extreme eigenvalues and their ratio");
  options.check = commandLine.flag("-check", false, "compare with a sparse Cholesky solve");
  if (options.mesh && CommandLine::given("-resolution")) {
    throw Error("-resolution is for the built-in disk; use -refine with -mesh");
  }
  return options;
}

PoissonKind poissonKindNamed(const std::string& name) {
  if (name == "manufactured") return PoissonKind::kManufactured;
  if (name == "paper") return PoissonKind::kPaper;
  if (name == "obstacle") return PoissonKind::kObstacle;
  return PoissonKind::kSource;
}

TriangleMesh readMeshOnRoot(MPI_Comm comm, const std::string& path) {
  GmshMesh file;
  onRoot(comm, [&] { file = readGmsh(path); });
  if (file.curvedCells > 0) {
    say(comm, "notice", "using only the corners of ", counted(file.curvedCells, "high-order cell"));
  }
  if (file.quadrilaterals > 0) {
    say(comm, "notice", counted(file.quadrilaterals, "quadrilateral"), " split into triangles");
  }
  if (file.periodic) {
    warn(comm, path, " is periodic, which is ignored: u is given on the joined boundaries too");
  }
  return std::move(file.mesh);
}

void describePoisson(const PoissonOptions& options, const PoissonProblem& problem, Report& report) {
  const Mesh& mesh = problem.mesh();
  const std::int64_t nodes = mesh.totalNodes();
  const std::int64_t triangles = mesh.totalTriangles();
  say(mesh.comm, "mesh", options.mesh.value_or(concat("unit disk, h = 1/", options.resolution)),
      options.refinements > 0 ? ", refined " + counted(options.refinements, "time") : "", ": ",
      counted(nodes, "node"), ", ", counted(triangles, "triangle"));
  say(mesh.comm, "problem", options.problem, ", ", counted(globalSize(problem.rhs()), "unknown"));
  report.set("problem", options.problem);
  if (options.mesh) report.set("mesh/file", *options.mesh);
  if (!options.mesh) report.set("mesh/resolution", options.resolution);
  report.set("mesh/refinements", options.refinements);
  report.set("mesh/nodes", nodes);
  report.set("mesh/triangles", triangles);
  report.set("mesh/disk", mesh.domain.isDisk);
}

void describeSpectrum(PoissonProblem& problem, Report& report) {
  const CurvatureBounds bounds = problem.curvatureBounds();
  const double ratio = bounds.lipschitz / bounds.convexity;
  say(problem.mesh().comm, "spectrum", std::setprecision(5), bounds.convexity, " to ",
      bounds.lipschitz, ", condition number ", ratio);
  report.set("spectrum/smallest", bounds.convexity);
  report.set("spectrum/largest", bounds.lipschitz);
  report.set("spectrum/condition_number", ratio);
}

void describeDiscretisationError(const PoissonProblem& problem, Vec x, Report& report) {
  const DiscretisationError error =
      measureError(problem.mesh(), problem.nodalValues(x), problem.equation().solution);
  say(problem.mesh().comm, "error", std::scientific, std::setprecision(3), "L2 ", error.l2, ", H1 ",
      error.h1);
  report.set("error/l2", error.l2);
  report.set("error/h1", error.h1);
}

void compareWithDirectSolve(const PoissonProblem& problem, Vec x, Report& report) {
  const Owned<Vec> direct = referenceSolution(problem, x);
  if (!direct) {
    say(problem.mesh().comm, "check", "none: the active set method did not settle");
    return;
  }
  const PetscReal size = norm2(direct) > 0 ? norm2(direct) : norm2(problem.createStart());
  A2GD_CALL(VecAXPY(direct, -1, x));
  const PetscReal distance = norm2(direct) / size;
  say(problem.mesh().comm, "check", std::setprecision(3), distance, " relative difference from ",
      choleskyPackage(), "'s solution");
  report.set("check/relative_error", distance);
}

}  // namespace

int runPoisson(CommandLine& commandLine) {
  const MPI_Comm comm = commandLine.comm();
  const PoissonOptions options = readPoissonOptions(commandLine);
  SolverRun run(commandLine);

  Mesh mesh = options.mesh
                  ? distributeMesh(comm, readMeshOnRoot(comm, *options.mesh), options.refinements)
                  : diskMesh(comm, options.resolution, options.refinements);
  run.markLoaded();
  PoissonProblem problem(std::move(mesh), poissonKindNamed(options.problem), options.seed);
  describePoisson(options, problem, run.report());

  Vec x = run.solve(problem);
  if (options.output) run.save([&] { writeSolution(*options.output, problem, x); });
  if (run.interrupted()) return run.finish();
  if (problem.equation().solution) describeDiscretisationError(problem, x, run.report());
  if (options.spectrum) describeSpectrum(problem, run.report());
  if (options.check) compareWithDirectSolve(problem, x, run.report());
  return run.finish();
}

}  // namespace a2gd
