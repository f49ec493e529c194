// Leaves the output of a solve that every rank repeats to rank 0.
#pragma once

#include <petsctao.h>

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

  /// After the Tao has read its options: all ranks resume, but rank 0 alone writes checkpoints.
  /// Collective.
  void keepFromWriting(Tao tao) const;

 private:
  struct Option {
    std::string name;
    std::optional<std::string> value;
  };

  void hideOutputOptions();

  MPI_Comm comm_;
  std::vector<Option> hidden_;
  std::FILE* output_ = nullptr;
};

}  // namespace a2gd
