#include "solver/terms/reduction_count.hpp"

#include <petscsys.h>

namespace {
int reductionCount = 0;
}

int a2gd::test::reductionsSoFar() { return reductionCount; }

// PETSc's headers make the name a macro, which the parentheses keep from expanding.
extern "C" int(MPI_Allreduce)(const void* in, void* out, int count, MPI_Datatype type, MPI_Op op,
                              MPI_Comm comm) {
  // A debug build of PETSc checks that the ranks agree, with a maximum at almost every call.
  if (!PetscDefined(USE_DEBUG) || op != MPI_MAX) ++reductionCount;
  return PMPI_Allreduce(in, out, count, type, op, comm);
}
