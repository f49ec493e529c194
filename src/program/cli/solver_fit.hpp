// Matches the solver that the user chose with the problem.
#pragma once

#include <string>

#include "problems/problem.hpp"

namespace a2gd {

std::string solverName(Tao tao);

/// Whether the type is one of liba2gd's rather than PETSc's.
bool isLibrarySolver(Tao tao);

/// The type of the PC of a TAOA2GD that is set up, or "jacobi" where only a diagonal can serve.
std::string metricInEffect(Tao tao);

/// Supplies what the solver needs of the attached problem. Throws if it would silently solve
/// another problem, as most of PETSc's types do with bounds or a nonsmooth term.
void fitSolverToProblem(Tao tao, Problem& problem);

/// With a diagonal metric or the problem's own, and unknowns of very unequal scales, makes the
/// tolerances apply to the scaled residual, and returns true. For after the user's options.
bool fitNormToScales(Tao tao, Problem& problem);

/// Throws if what the solver is sure to allocate cannot fit beside what the ranks of `comm` hold.
void requireMemoryForSolve(MPI_Comm comm, Tao tao);

/// Throws if the type is one of PETSc's for least squares, constraints or complementarity.
void requireMinimiser(Tao tao);

/// Whether one of PETSc's types claims a tolerance that the recomputed residual is far from.
bool contradictsConvergence(Tao tao, PetscReal relativeResidual);

}  // namespace a2gd
