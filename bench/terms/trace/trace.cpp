// Solves one case with the solver that the options choose. For each evaluation that lowers the true
// objective, it prints the count, the processor time and that objective; then "end", the count, the
// time and the reason. The true objective is h + g at the nearest feasible point, the same for
// every solver, and computing it is not timed.
//
//   a2gd_trace -case NAME -size N [-seed N] [-target F] [-seconds T] [-judge 0] [-row_length R]
//              [-save_data FILE] [TAO's options]
#include <a2gd/a2gd.h>

#if __has_include(<malloc.h>)
#include <malloc.h>
#endif

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <ctime>
#include <numeric>
#include <optional>
#include <vector>

#include "common/entrant_options.hpp"
#include "support/vec_array.hpp"
#include "term_cases.hpp"

namespace a2gd {
namespace {

std::string traceOption(const char* name, const std::string& fallback) {
  const char* value = nullptr;
  A2GD_CALL(PetscOptionsFindPair(nullptr, nullptr, name, &value, nullptr));
  return value ? value : fallback;
}

double processorSeconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

/// Has the heap's pages faulted in before the clock starts, as they are for scikit-image.
void warmHeap(PetscInt unknowns) {
#ifdef M_TRIM_THRESHOLD
  mallopt(M_TRIM_THRESHOLD, 1 << 30);
  mallopt(M_MMAP_THRESHOLD, 1 << 25);
#endif
  std::vector<Owned<Vec>> vecs(64);
  for (Owned<Vec>& vec : vecs) {
    A2GD_CALL(VecCreateSeq(PETSC_COMM_SELF, unknowns, vec.out()));
    A2GD_CALL(VecSet(vec, 1));
  }
}

/// Shifts all entries alike, by Newton's method within a bracket, and clamps them.
void makeFeasible(const TermCase& problem, Vec x) {
  const WriteArray entries(x);
  double shift = 0, low = -1, high = 1;
  for (int k = 0; k < 100 && problem.volume > 0; ++k) {
    double miss = problem.volume, free = 0;
    for (const double entry : entries) {
      miss -= std::clamp(entry + shift, problem.lower, problem.upper);
      free += entry + shift > problem.lower && entry + shift < problem.upper;
    }
    if (std::abs(miss) < 1e-12 * problem.volume) break;
    (miss > 0 ? low : high) = shift;
    shift += miss / free;
    if (!(low < shift && shift < high)) shift = (low + high) / 2;
  }
  for (double& entry : entries) entry = std::clamp(entry + shift, problem.lower, problem.upper);
}

double trueObjective(const TermCase& problem, Vec point) {
  const Owned<Vec> x = copyOf(point);
  makeFeasible(problem, x);
  double objective = problem.smooth(x, duplicate(x));
  Owned<Vec> penalised = Owned<Vec>::share(x);
  if (problem.differences) {
    A2GD_CALL(MatCreateVecs(problem.differences, nullptr, penalised.out()));
    A2GD_CALL(MatMult(problem.differences, x, penalised));
  }
  const ReadArray entries(penalised);
  for (const double* group = entries.begin(); group != entries.end(); group += problem.groupSize) {
    objective += problem.lambda *
                 std::sqrt(std::inner_product(group, group + problem.groupSize, group, 0.0));
  }
  return objective;
}

class Tracer {
 public:
  explicit Tracer(const TermCase& problem) : problem_(problem) {}

  void solve(Tao tao) {
    A2GD_CALL(PetscPushErrorHandler(passOnErrors, this));
    resumed_ = processorSeconds();
    const PetscErrorCode code = TaoSolve(tao);
    A2GD_CALL(PetscPopErrorHandler());
    if (!isOver_) A2GD_CALL(code);
    if (!isOver_) seconds_ += processorSeconds() - resumed_;
    TaoConvergedReason reason = TAO_CONTINUE_ITERATING;
    A2GD_CALL(TaoGetConvergedReason(tao, &reason));
    std::printf("end %d %.6f %d\n", evaluations_, seconds_, isOver_ ? 0 : static_cast<int>(reason));
  }

  static PetscErrorCode evaluate(Tao, Vec x, PetscReal* value, Vec gradient, void* context) {
    return observing(context, x,
                     [&](const TermCase& problem) { *value = problem.smooth(x, gradient); });
  }
  static PetscErrorCode misfit(Tao, Vec x, Vec misfit, void* context) {
    return observing(context, x, [&](const TermCase& problem) {
      A2GD_CALL(MatMult(problem.matrix, x, misfit));
      A2GD_CALL(VecAXPY(misfit, -1, problem.data));
    });
  }

 private:
  /// An error is the one way to end a solve from inside any solver's subsolver.
  template <class Work>
  static PetscErrorCode observing(void* context, Vec x, Work&& work) {
    auto& self = *static_cast<Tracer*>(context);
    return guard(PETSC_COMM_SELF, __func__, [&] {
      work(self.problem_);
      self.observe(x);
      if (self.isOver_) throw Error("the trace is over");
    });
  }

  static PetscErrorCode passOnErrors(MPI_Comm comm, int line, const char* function,
                                     const char* file, PetscErrorCode code, PetscErrorType type,
                                     const char* text, void* context) {
    if (static_cast<Tracer*>(context)->isOver_) return code;
    return PetscTraceBackErrorHandler(comm, line, function, file, code, type, text, nullptr);
  }

  void observe(Vec x) {
    seconds_ += processorSeconds() - resumed_;
    ++evaluations_;
    if (const double objective = isJudged_ ? trueObjective(problem_, x) : best_;
        objective < best_) {
      best_ = objective;
      std::printf("%d %.6f %.17g\n", evaluations_, seconds_, objective);
    }
    isOver_ = best_ <= target_ || seconds_ > mostSeconds_;
    resumed_ = processorSeconds();
  }

  const TermCase& problem_;
  const double target_ = std::stod(traceOption("-target", "-inf"));
  const double mostSeconds_ = std::stod(traceOption("-seconds", "inf"));
  const bool isJudged_ = traceOption("-judge", "1") != "0";
  double best_ = HUGE_VAL, seconds_ = 0, resumed_ = 0;
  int evaluations_ = 0;
  bool isOver_ = false;
};

PetscErrorCode keepJacobian(Tao, Vec, Mat, Mat, void*) { return PETSC_SUCCESS; }

/// As entry * (sum x - volume) = 0, where the option gives the length of that row.
class VolumeConstraint {
 public:
  VolumeConstraint(Tao tao, const TermCase& problem)
      : volume_(problem.volume),
        entry_(std::stod(traceOption("-row_length", "1")) /
               std::sqrt(static_cast<double>(localSize(problem.start)))),
        row_(localSize(problem.start), entry_) {
    Owned<Mat> jacobian;
    Owned<Vec> value;
    A2GD_CALL(MatCreateSeqDense(PETSC_COMM_SELF, 1, localSize(problem.start), row_.data(),
                                jacobian.out()));
    A2GD_CALL(MatCreateVecs(jacobian, nullptr, value.out()));
    A2GD_CALL(TaoSetEqualityConstraintsRoutine(tao, value, evaluate, this));
    A2GD_CALL(TaoSetJacobianEqualityRoutine(tao, jacobian, jacobian, keepJacobian, nullptr));
  }

 private:
  static PetscErrorCode evaluate(Tao, Vec x, Vec value, void* context) {
    const auto& self = *static_cast<VolumeConstraint*>(context);
    PetscScalar sum = 0;
    PetscCall(VecSum(x, &sum));
    return VecSet(value, self.entry_ * (sum - self.volume_));
  }

  double volume_, entry_;
  std::vector<double> row_;
};

void giveAsLeastSquares(Tao tao, const TermCase& problem, Tracer& tracer) {
  if (!problem.differences || problem.groupSize > 1)
    throw Error("brgn takes only anisotropic total variation");
  A2GD_CALL(TaoSetResidualRoutine(tao, duplicate(problem.data), Tracer::misfit, &tracer));
  A2GD_CALL(
      TaoSetJacobianResidualRoutine(tao, problem.matrix, problem.matrix, keepJacobian, nullptr));
  A2GD_CALL(TaoBRGNSetDictionaryMatrix(tao, problem.differences));
  A2GD_CALL(TaoBRGNSetRegularizerWeight(tao, problem.lambda));
}

void giveTerm(Tao tao, const TermCase& problem) {
  if (problem.lipschitz > 0) A2GD_CALL(TaoA2GDSetCurvatureBounds(tao, problem.lipschitz, 0));
  if (problem.volume > 0)
    return A2GD_CALL(TaoA2GDSetSum(tao, problem.volume, PETSC_FALSE, nullptr));
  A2GD_CALL(problem.differences
                ? TaoA2GDSetTotalVariation(tao, problem.lambda, problem.differences,
                                           problem.groupSize, nullptr)
                : TaoA2GDSetGroupLasso(tao, problem.lambda, problem.groupSize, nullptr));
}

void trace() {
  TermCase problem = makeTermCase(traceOption("-case", ""), std::stoi(traceOption("-size", "32")),
                                  std::stoi(traceOption("-seed", "1")));
  if (const std::string path = traceOption("-save_data", ""); !path.empty()) {
    Owned<PetscViewer> viewer;
    A2GD_CALL(PetscViewerBinaryOpen(PETSC_COMM_SELF, path.c_str(), FILE_MODE_WRITE, viewer.out()));
    A2GD_CALL(VecView(problem.data, viewer));
  }
  Tracer tracer(problem);
  std::optional<VolumeConstraint> volume;
  Owned<Tao> tao;
  A2GD_CALL(TaoA2GDRegister());
  A2GD_CALL(TaoCreate(PETSC_COMM_SELF, tao.out()));
  A2GD_CALL(TaoSetType(tao, traceOption("-tao_type", TAOA2GD).c_str()));
  A2GD_CALL(TaoSetSolution(tao, problem.start));
  if (problem.lower > PETSC_NINFINITY) {
    const Owned<Vec> lower = duplicate(problem.start), upper = duplicate(problem.start);
    A2GD_CALL(VecSet(lower, problem.lower));
    A2GD_CALL(VecSet(upper, problem.upper));
    A2GD_CALL(TaoSetVariableBounds(tao, lower, upper));
  }
  if (hasType(tao.get(), TAOBRGN)) {
    giveAsLeastSquares(tao, problem, tracer);
  } else {
    A2GD_CALL(TaoSetObjectiveAndGradient(tao, nullptr, Tracer::evaluate, &tracer));
    if (hasType(tao.get(), TAOALMM)) {
      volume.emplace(tao, problem);
    } else {
      giveTerm(tao, problem);
    }
  }
  A2GD_CALL(TaoSetTolerances(tao, 0, 0, 0));
  A2GD_CALL(TaoSetConstraintTolerances(tao, 0, 0));
  A2GD_CALL(TaoSetMaximumIterations(tao, 100000));
  A2GD_CALL(TaoSetMaximumFunctionEvaluations(tao, 100000));
  A2GD_CALL(TaoSetFromOptions(tao));
  warmHeap(localSize(problem.start));
  tracer.solve(tao);
  requireOptionsUsed();
}

}  // namespace
}  // namespace a2gd

int main(int argc, char** argv) {
  if (PetscInitialize(&argc, &argv, nullptr, nullptr)) return 1;
  if (a2gd::guard(PETSC_COMM_SELF, "main", a2gd::trace)) return 1;
  return PetscFinalize() ? 1 : 0;
}
