#include "cli/solver_fit.hpp"

#include <a2gd/a2gd.h>

#include <algorithm>

#include "cli/command_line.hpp"
#include "cli/owlqn_adapter.hpp"
#include "support/mat_kinds.hpp"
#include "support/memory_limit.hpp"
#include "support/vec_array.hpp"

namespace a2gd {
namespace {

void fitNonsmoothTerm(Tao tao) {
  TaoA2GDProxType type = TAO_A2GD_PROX_NONE;
  PetscReal lambda = 0;
  Vec weights = nullptr;
  A2GD_CALL(TaoA2GDGetProx(tao, &type, &lambda, &weights));
  const bool uniformL1 = type == TAO_A2GD_PROX_L1 && !weights;
  if (hasType(tao, TAOOWLQN) && (uniformL1 || type == TAO_A2GD_PROX_NONE)) {
    adaptOwlqn(tao, lambda);
  } else if (type != TAO_A2GD_PROX_NONE) {
    throw Error(concat("-tao_type ", solverName(tao),
                       " would ignore this problem's nonsmooth term; use a2gd, adproxgd, fista",
                       uniformL1 ? ", aorhb or owlqn" : " or aorhb"));
  }
}

void fitBounds(Tao tao) {
  Vec lower = nullptr;
  Vec upper = nullptr;
  A2GD_CALL(TaoGetVariableBounds(tao, &lower, &upper));
  if (!lower && !upper) return;
  if (!hasAnyType(tao, {TAOBLMVM, TAOBQNLS, TAOBNCG, TAOBNLS, TAOBNTR, TAOBNTL, TAOBQNKLS,
                        TAOBQNKTR, TAOBQNKTL, TAOTRON, TAOGPCG, TAOBQPIP})) {
    throw Error(concat("-tao_type ", solverName(tao),
                       " would ignore this problem's bounds; use a2gd, bqnls, blmvm or tron"));
  }
  // PETSc's solvers expect both bounds, and a start between them.
  Vec x = nullptr;
  A2GD_CALL(TaoGetSolution(tao, &x));
  const auto orInfinite = [x](Vec bound, PetscReal infinity) {
    if (bound) return Owned<Vec>::share(bound);
    Owned<Vec> filled = duplicate(x);
    A2GD_CALL(VecSet(filled, infinity));
    return filled;
  };
  const Owned<Vec> fullLower = orInfinite(lower, PETSC_NINFINITY);
  const Owned<Vec> fullUpper = orInfinite(upper, PETSC_INFINITY);
  A2GD_CALL(TaoSetVariableBounds(tao, fullLower, fullUpper));
  A2GD_CALL(VecMedian(fullLower, x, fullUpper, x));
}

/// Finding L and mu may cost more than the solve, so it is done only if the options lack them.
bool needsCurvatureBounds(Tao tao) {
  const auto lacks = [tao](const char* name) {
    return !CommandLine::given(concat("-tao_", solverName(tao), '_', name));
  };
  if (hasAnyType(tao, {TAOAORHB, TAOTM})) return lacks("lipschitz") || lacks("convexity");
  return hasAnyType(tao, {TAONAG, TAOFISTA}) && lacks("lipschitz");
}

}  // namespace

std::string solverName(Tao tao) {
  TaoType type = nullptr;
  A2GD_CALL(TaoGetType(tao, &type));
  return type;
}

bool isLibrarySolver(Tao tao) {
  PetscBool flag = PETSC_FALSE;
  A2GD_CALL(TaoA2GDIsLibraryType(tao, &flag));
  return flag;
}

std::string metricInEffect(Tao tao) {
  PC pc = nullptr;
  PCType type = nullptr;
  A2GD_CALL(TaoA2GDGetPC(tao, &pc));
  A2GD_CALL(PCGetType(pc, &type));
  TaoA2GDStatistics statistics;
  A2GD_CALL(TaoA2GDGetStatistics(tao, &statistics));
  TaoA2GDProxType term = TAO_A2GD_PROX_NONE;
  A2GD_CALL(TaoA2GDGetProx(tao, &term, nullptr, nullptr));
  Vec lower = nullptr;
  Vec upper = nullptr;
  A2GD_CALL(TaoGetVariableBounds(tao, &lower, &upper));
  const bool smooth = term == TAO_A2GD_PROX_NONE && !lower && !upper;
  return smooth || statistics.memory > 0 || hasType(pc, PCNONE) ? type : PCJACOBI;
}

bool fitNormToScales(Tao tao, Problem& problem) {
  PC pc = nullptr;
  A2GD_CALL(TaoA2GDGetPC(tao, &pc));
  if (!pc || !hasAnyType(pc, {PCJACOBI, PCSHELL})) return false;
  const Owned<Vec> weights = problem.unequalScales();
  if (!weights) return false;
  A2GD_CALL(VecReciprocal(weights));
  const PetscInt size = localSize(weights);
  Owned<Mat> norm;
  A2GD_CALL(MatCreateAIJ(commOf(tao), size, size, PETSC_DETERMINE, PETSC_DETERMINE, 1, nullptr, 0,
                         nullptr, norm.out()));
  A2GD_CALL(MatDiagonalSet(norm, weights, INSERT_VALUES));
  A2GD_CALL(TaoSetGradientNorm(tao, norm));
  return true;
}

void requireMemoryForSolve(MPI_Comm comm, Tao tao) {
  constexpr double kLeastVectors = 4;
  constexpr double kMultigridBytesPerEntry = 24;
  Vec x = nullptr;
  A2GD_CALL(TaoGetSolution(tao, &x));
  double bytes = memoryInUse() + kLeastVectors * sizeof(PetscScalar) * localSize(x);
  PC pc = nullptr;
  A2GD_CALL(TaoA2GDGetPC(tao, &pc));
  Mat hessian = nullptr;
  A2GD_CALL(TaoGetHessian(tao, &hessian, nullptr, nullptr, nullptr));
  const bool multigrid = pc && hasAnyType(pc, {PCHYPRE, PCGAMG});
  if (multigrid && hessian && isAij(hessian)) {
    MatInfo info;
    A2GD_CALL(MatGetInfo(hessian, MAT_LOCAL, &info));
    bytes += kMultigridBytesPerEntry * info.nz_used;
  }
  requireMemory(comm, bytes, concat("solving for ", globalSize(x), " unknowns"),
                multigrid ? "use more nodes, or -tao_a2gd_pc_type jacobi in place of multigrid"
                          : "use more nodes");
}

void requireMinimiser(Tao tao) {
  // bmrm adds a penalty of its own. Some of the others crash without their callbacks.
  if (!hasAnyType(tao, {TAOBMRM, TAOPOUNDERS, TAOBRGN, TAOADMM, TAOALMM, TAOLCL, TAOPDIPM, TAOSSILS,
                        TAOSSFLS, TAOASILS, TAOASFLS, TAOSHELL})) {
    return;
  }
  throw Error(concat("-tao_type ", solverName(tao),
                     " is for another kind of problem; use a2gd, bqnls, lmvm or tron"));
}

bool contradictsConvergence(Tao tao, PetscReal relativeResidual) {
  TaoConvergedReason reason = TAO_CONTINUE_ITERATING;
  A2GD_CALL(TaoGetConvergedReason(tao, &reason));
  PetscReal tolerance = 0;
  A2GD_CALL(TaoGetTolerances(tao, nullptr, nullptr, &tolerance));
  // PETSc's solvers have residuals of their own, so only a gross miss counts.
  return !isLibrarySolver(tao) && reason == TAO_CONVERGED_GTTOL &&
         !(relativeResidual <= std::max(1e-3, 100 * tolerance));
}

void fitSolverToProblem(Tao tao, Problem& problem) {
  if (!isLibrarySolver(tao)) {
    fitNonsmoothTerm(tao);
    fitBounds(tao);
  } else if (needsCurvatureBounds(tao)) {
    const CurvatureBounds bounds = problem.curvatureBounds();
    A2GD_CALL(TaoA2GDSetCurvatureBounds(tao, bounds.lipschitz, bounds.convexity));
  }
}

}  // namespace a2gd
