// The compressed sensing instance of the A2GD paper.
#pragma once

#include <cstdint>

#include "problems/sparse/recovery.hpp"

namespace a2gd {

struct RecoveryInstance {
  PetscInt rows = 500;
  PetscInt columns = 1000;
  PetscInt nonzeros = 50;
  std::uint64_t seed = 1;
};

/// A and the nonzeros of x* are standard normal, b = Ax*, and the start is 10 times standard
/// normal. The same on any number of ranks. Collective.
RecoveryData generateRecoveryData(MPI_Comm comm, const RecoveryInstance& instance);

}  // namespace a2gd
