// The PC for a symmetric sparse matrix, chosen by counts alone.
#pragma once

#include <petscpc.h>

namespace a2gd {

/// How dear a factorisation may be: about as dear as multigrid, or dearer where that has failed.
enum class FactorBudget { tight, generous };

/// Makes a new PC Cholesky's, unless that would exceed the budget. The matrix is AIJ. Collective.
bool chooseCholesky(PC pc, Mat matrix, FactorBudget budget);

/// Makes a new PC a light, symmetric cycle of algebraic multigrid.
void chooseMultigrid(PC pc);

}  // namespace a2gd
