// Leaves the output of a solve that every rank repeats to rank 0.
#pragma once

#include <mpi.h>

#include <cstdio>
#include <optional>
#include <string>
#include <vector>

namespace a2gd {

/// On ranks above 0, hides the solver's options that write, and mutes PETSc's standard output, for
/// as long as it lives. Construct it before the Tao reads its options.
class SilentReplica {
 public:
  explicit SilentReplica(MPI_Comm comm);
  SilentReplica(const SilentReplica&) = delete;
  SilentReplica& operator=(const SilentReplica&) = delete;
  ~SilentReplica();

 private:
  struct Option {
    std::string name;
    std::optional<std::string> value;
  };

  void hideOutputOptions();

  std::vector<Option> hidden_;
  std::FILE* output_ = nullptr;
};

}  // namespace a2gd
