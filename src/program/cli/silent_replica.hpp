// Leaves the output of a solve that every rank repeats to rank 0.
#pragma once

#include <mpi.h>

#include <cstdio>

namespace a2gd {

/// On ranks above 0, drops the solver's options that write, and mutes PETSc's standard output for
/// as long as it lives. Construct it before the Tao reads its options.
class SilentReplica {
 public:
  explicit SilentReplica(MPI_Comm comm);
  SilentReplica(const SilentReplica&) = delete;
  SilentReplica& operator=(const SilentReplica&) = delete;
  ~SilentReplica();

 private:
  std::FILE* output_ = nullptr;
};

}  // namespace a2gd
