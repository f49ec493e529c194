#include "cases.hpp"

#include "grid_energy.hpp"
#include "io/data_set.hpp"
#include "problems/logistic/generator.hpp"
#include "problems/logistic/logistic_problem.hpp"
#include "problems/poisson/poisson_problem.hpp"

namespace a2gd {
namespace {

std::unique_ptr<Problem> makeLogisticCase(MPI_Comm comm) {
  const LogisticSettings settings{std::stod(raceOption("-lambda", "0.1")),
                                  std::stod(raceOption("-l1", "0")), false};
  const std::string path = raceOption("-data");
  if (path.empty()) {
    const std::string shape = raceOption("-shape", "tall");
    GeneratorSettings generator(shape == "wide"    ? DataShape::Wide
                                : shape == "dense" ? DataShape::Dense
                                                   : DataShape::Tall);
    generator.rows = 10000;
    return std::make_unique<LogisticProblem>(comm, generateRows(comm, generator), settings);
  }
  ReadOptions options;
  options.format = detectDataFormat(comm, path);
  options.ordinal = options.standardize = options.format == DataFormat::Csv;
  if (const std::string label = raceOption("-label"); !label.empty()) options.labelColumn = label;
  if (const std::string skip = raceOption("-ignore"); !skip.empty())
    options.ignoredColumns = {skip};
  return std::make_unique<LogisticProblem>(comm, readTrainingData(comm, path, options).rows,
                                           settings);
}

}  // namespace

std::string raceOption(const char* name, const std::string& fallback) {
  const char* value = nullptr;
  A2GD_CALL(PetscOptionsFindPair(nullptr, nullptr, name, &value, nullptr));
  return value ? value : fallback;
}

std::unique_ptr<Problem> makeCase(MPI_Comm comm, int seed) {
  const std::string name = raceOption("-case");
  if (name == "logistic") return makeLogisticCase(comm);
  const PetscInt side = std::stoi(raceOption("-grid", "300"));
  if (name == "combustion") return makeCombustion(comm, side);
  if (name == "surface" || name == "plate") return makeMinimalSurface(comm, side, name == "plate");
  Mesh mesh = diskMesh(comm, std::stoi(raceOption("-resolution", "160")));
  if (name == "source") return std::make_unique<PoissonProblem>(std::move(mesh));
  if (name == "obstacle") {
    return std::make_unique<PoissonProblem>(std::move(mesh), PoissonKind::kObstacle);
  }
  if (name != "random") throw Error("there is no -case " + name);
  const PoissonProblem paper(std::move(mesh), PoissonKind::kPaper, seed);
  const Owned<Vec> rhs = duplicate(paper.rhs());
  A2GD_CALL(MatMult(paper.matrix(), paper.createStart(), rhs));
  return std::make_unique<QuadraticProblem>(paper.matrix(), rhs);
}

}  // namespace a2gd
