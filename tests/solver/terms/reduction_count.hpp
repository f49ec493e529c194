#pragma once

namespace a2gd::test {

/// The calls of MPI_Allreduce() so far.
int reductionsSoFar();

}  // namespace a2gd::test
