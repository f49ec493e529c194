// Times solvers in turn on one problem, in one process, and prints a JSON line for each run.
// Each line of the file -entrants holds one entrant's options; -race_with ksp|cholesky|triad makes
// it no Tao, and -race_lean_callback gives it an outside program's callback for a quadratic.
#include <a2gd/a2gd.h>

#include <array>
#include <fstream>
#include <nlohmann/json.hpp>
#include <vector>

#include "cases.hpp"
#include "cli/solver_fit.hpp"
#include "common/entrant_options.hpp"
#include "problems/direct_solve.hpp"
#include "problems/quadratic.hpp"
#include "support/collective.hpp"
#include "support/simd.hpp"
#include "support/vec_array.hpp"

namespace a2gd {
namespace {

using Json = nlohmann::json;

constexpr PetscInt kMostEvaluations = 10000;

template <class Work>
double secondsFor(Work&& work) {
  checkMpi(MPI_Barrier(PETSC_COMM_WORLD));
  const double start = MPI_Wtime();
  work();
  checkMpi(MPI_Barrier(PETSC_COMM_WORLD));
  return MPI_Wtime() - start;
}

/// As a program written for TAO would, with PETSc's own operations.
PetscReal evaluateLean(const QuadraticProblem& problem, Vec x, Vec gradient) {
  A2GD_CALL(MatMult(problem.matrix(), x, gradient));
  std::array<Vec, 2> factors{gradient, problem.rhs()};
  std::array<PetscScalar, 2> products{};
  A2GD_CALL(VecMDot(x, 2, factors.data(), products.data()));
  A2GD_CALL(VecAXPY(gradient, -1, problem.rhs()));
  return products[0] / 2 - products[1];
}

struct TimedCallback {
  Problem& problem;
  bool lean;
  double seconds = 0;
  long calls = 0;

  static PetscErrorCode evaluate(Tao tao, Vec x, PetscReal* value, Vec gradient, void* context) {
    return guard(commOf(tao), __func__, [&] {
      auto& self = *static_cast<TimedCallback*>(context);
      const double start = MPI_Wtime();
      *value = self.lean ? evaluateLean(dynamic_cast<QuadraticProblem&>(self.problem), x, gradient)
                         : self.problem.evaluate(x, gradient);
      self.seconds += MPI_Wtime() - start;
      ++self.calls;
    });
  }
};

/// Recomputed in the same way for every entrant. `tao` holds the bounds and the penalty.
double residualAt(Problem& problem, Tao tao, Vec x) {
  const Owned<Vec> gradient = duplicate(x);
  problem.evaluate(x, gradient);
  PetscReal penalty = 0;
  PetscReal residual = 0;
  A2GD_CALL(TaoA2GDComputeResidual(tao, x, gradient, &penalty, &residual));
  return residual;
}

bool isLean() {
  PetscBool lean = PETSC_FALSE;
  A2GD_CALL(PetscOptionsHasName(nullptr, nullptr, "-race_lean_callback", &lean));
  return lean == PETSC_TRUE;
}

Json raceTao(Problem& problem, Tao tao, double tolerance) {
  TimedCallback callback{problem, isLean()};
  A2GD_CALL(TaoSetObjectiveAndGradient(tao, nullptr, TimedCallback::evaluate, &callback));
  A2GD_CALL(TaoSetTolerances(tao, 0, 0, tolerance));
  A2GD_CALL(TaoSetMaximumIterations(tao, kMostEvaluations));
  A2GD_CALL(TaoSetMaximumFunctionEvaluations(tao, kMostEvaluations));
  fitSolverToProblem(tao, problem);
  A2GD_CALL(TaoSetFromOptions(tao));
  const double seconds = secondsFor([tao] { A2GD_CALL(TaoSolve(tao)); });
  TaoConvergedReason reason = TAO_CONTINUE_ITERATING;
  A2GD_CALL(TaoGetConvergedReason(tao, &reason));
  return {{"seconds", seconds},
          {"callback_seconds", callback.seconds},
          {"evaluations", callback.calls},
          {"reason", TaoConvergedReasons[reason]}};
}

Json raceKsp(const QuadraticProblem& problem, Vec x, double tolerance) {
  Owned<KSP> ksp;
  A2GD_CALL(KSPCreate(PETSC_COMM_WORLD, ksp.out()));
  A2GD_CALL(KSPSetType(ksp, KSPCG));
  A2GD_CALL(KSPSetOperators(ksp, problem.matrix(), problem.matrix()));
  A2GD_CALL(KSPSetNormType(ksp, KSP_NORM_UNPRECONDITIONED));
  A2GD_CALL(KSPSetTolerances(ksp, tolerance, 0, PETSC_DEFAULT, kMostEvaluations));
  A2GD_CALL(KSPSetFromOptions(ksp));
  const double seconds = secondsFor([&] { A2GD_CALL(KSPSolve(ksp, problem.rhs(), x)); });
  PetscInt iterations = 0;
  A2GD_CALL(KSPGetIterationNumber(ksp, &iterations));
  return {{"seconds", seconds}, {"evaluations", iterations}};
}

/// a = b + s c on vectors of the problem's size, each followed by an evaluation, so that it finds
/// the caches as the solver's passes do.
Json raceTriad(Problem& problem, Vec x) {
  constexpr int kRounds = 200;
  const Owned<Vec> gradient = copyOf(x), other = copyOf(x);
  double seconds = 0;
  for (int round = 0; round < kRounds; ++round) {
    problem.evaluate(x, gradient);
    const ReadArray b(x), c(gradient);
    const WriteArray a(other);
    const double start = MPI_Wtime();
    vectorized([n = a.size(), a = a.data(), b = b.data(), c = c.data()] {
#pragma omp simd
      for (PetscInt i = 0; i < n; ++i) a[i] = b[i] + 0.5 * c[i];
    });
    seconds += MPI_Wtime() - start;
  }
  return {{"seconds", seconds}, {"evaluations", kRounds}};
}

Json runEntrant(Problem& problem, const std::string& options, double tolerance) {
  useOnlyOptions(options);
  Owned<Tao> tao;
  A2GD_CALL(TaoCreate(PETSC_COMM_WORLD, tao.out()));
  A2GD_CALL(TaoSetType(tao, raceOption("-tao_type", TAOA2GD).c_str()));
  if (isLean()) {  // an outside program gives no metric and no Hessian
    A2GD_CALL(TaoSetSolution(tao, problem.createStart()));
  } else {
    problem.attach(tao);
  }
  Vec x = nullptr;
  A2GD_CALL(TaoGetSolution(tao, &x));
  const double firstResidual = residualAt(problem, tao, x);

  const std::string with = raceOption("-race_with");
  Json result;
  if (with == "ksp") {
    result = raceKsp(dynamic_cast<QuadraticProblem&>(problem), x, tolerance);
  } else if (with == "cholesky") {
    const auto& system = dynamic_cast<QuadraticProblem&>(problem);
    result["seconds"] =
        secondsFor([&] { A2GD_CALL(VecCopy(solveDirect(system.matrix(), system.rhs()), x)); });
  } else if (with == "triad") {
    result = raceTriad(problem, x);
  } else {
    result = raceTao(problem, tao, tolerance);
  }
  requireOptionsUsed();
  result["objective"] = problem.evaluate(x, duplicate(x));
  result["relative_residual"] = residualAt(problem, tao, x) / firstResidual;
  return result;
}

void race(int argc, char** argv) {
  A2GD_CALL(TaoA2GDRegister());
  const int repeats = std::stoi(raceOption("-repeats", "1"));
  const double tolerance = std::stod(raceOption("-tolerance", "1e-6"));
  std::vector<std::string> entrants;
  std::ifstream file(raceOption("-entrants"));
  for (std::string line; std::getline(file, line);) entrants.push_back(line);
  if (entrants.empty()) throw Error("-entrants needs a file with a line of options for each");

  // Repeats are interleaved, so that drift affects all alike. Slow entrants drop out of them.
  constexpr double kSecondsEach = 6;
  std::vector<double> spent(entrants.size());
  for (int repeat = 0; repeat < repeats; ++repeat) {
    useOnlyOptions("");
    A2GD_CALL(PetscOptionsInsert(nullptr, &argc, &argv, nullptr));
    const std::unique_ptr<Problem> problem = makeCase(PETSC_COMM_WORLD, repeat + 1);
    for (std::size_t i = 0; i < entrants.size(); ++i) {
      if (spent[i] > kSecondsEach) continue;
      Json result = runEntrant(*problem, entrants[i], tolerance);
      spent[i] += allReduce(PETSC_COMM_WORLD, result["seconds"].get<double>(), MPI_MAX);
      result["entrant"] = i;
      A2GD_CALL(PetscPrintf(PETSC_COMM_WORLD, "%s\n", result.dump().c_str()));
    }
  }
  A2GD_CALL(PetscOptionsClear(nullptr));
}

}  // namespace
}  // namespace a2gd

int main(int argc, char** argv) {
  PetscCall(PetscInitialize(&argc, &argv, nullptr, nullptr));
  PetscCallAbort(PETSC_COMM_WORLD,
                 a2gd::guard(PETSC_COMM_SELF, __func__, [&] { a2gd::race(argc, argv); }));
  return PetscFinalize();
}
