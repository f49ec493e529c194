#include "cli/silent_replica.hpp"

#include <algorithm>
#include <sstream>
#include <utility>

#include "support/collective.hpp"

namespace a2gd {
namespace {

/// Not -log_view and its like, which all ranks must act on together.
bool isSolverOutputOption(const std::string& word) {
  const auto prefixes = {"-tao_", "-ksp_", "-pc_", "-mat_", "-vec_"};
  const auto actions = {"view", "monitor", "draw", "converged_reason"};
  return std::any_of(prefixes.begin(), prefixes.end(),
                     [&](const char* prefix) { return word.rfind(prefix, 0) == 0; }) &&
         std::any_of(actions.begin(), actions.end(),
                     [&](const char* action) { return word.find(action) != std::string::npos; });
}

void dropSolverOutputOptions() {
  char* all = nullptr;
  A2GD_CALL(PetscOptionsGetAll(nullptr, &all));
  std::istringstream words(all);
  A2GD_CALL(PetscFree(all));
  for (std::string word; words >> word;) {
    if (isSolverOutputOption(word)) A2GD_CALL(PetscOptionsClearValue(nullptr, word.c_str()));
  }
}

}  // namespace

SilentReplica::SilentReplica(MPI_Comm comm) {
  if (rankOf(comm) == 0) return;
  dropSolverOutputOptions();
  // Never closed, since PETSc's viewers keep it until the end.
  static std::FILE* const nowhere = std::fopen("/dev/null", "w");
  if (nowhere) output_ = std::exchange(PETSC_STDOUT, nowhere);
}

SilentReplica::~SilentReplica() {
  if (output_) PETSC_STDOUT = output_;
}

}  // namespace a2gd
