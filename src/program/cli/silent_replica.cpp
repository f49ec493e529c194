#include "cli/silent_replica.hpp"

#include <a2gd/a2gd.h>

#include <algorithm>
#include <filesystem>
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

}  // namespace

void SilentReplica::hideOutputOptions() {
  char* all = nullptr;
  A2GD_CALL(PetscOptionsGetAll(nullptr, &all));
  std::istringstream words(all);
  A2GD_CALL(PetscFree(all));
  for (std::string word; words >> word;) {
    const char* value = nullptr;
    PetscBool given = PETSC_FALSE;
    if (!isSolverOutputOption(word)) continue;
    A2GD_CALL(PetscOptionsFindPair(nullptr, nullptr, word.c_str(), &value, &given));
    if (!given) continue;
    hidden_.push_back({word, value ? std::optional<std::string>(value) : std::nullopt});
    A2GD_CALL(PetscOptionsClearValue(nullptr, word.c_str()));
  }
}

SilentReplica::SilentReplica(MPI_Comm comm) : comm_(comm) {
  if (rankOf(comm) == 0) return;
  hideOutputOptions();
  // Never closed, since PETSc's viewers keep it until the end.
  static std::FILE* const nowhere = std::fopen("/dev/null", "w");
  if (nowhere) output_ = std::exchange(PETSC_STDOUT, nowhere);
}

void SilentReplica::keepFromWriting(Tao tao) const {
  if (rankOf(comm_) > 0) A2GD_CALL(TaoA2GDSetCheckpoint(tao, nullptr, PETSC_DEFAULT));
  const char* resumed = nullptr;
  A2GD_CALL(TaoA2GDGetCheckpoint(tao, nullptr, nullptr, &resumed));
  // A name from a setter gets no suffix for the rank.
  A2GD_CALL(TaoA2GDSetResume(tao, resumed));
  A2GD_CALL(TaoA2GDGetCheckpoint(tao, nullptr, nullptr, &resumed));
  std::error_code ignored;
  const int finders =
      allReduce(comm_, resumed && std::filesystem::exists(resumed, ignored) ? 1 : 0);
  if (finders == 0 || finders == sizeOf(comm_)) return;
  throw Error(concat("every rank reads the checkpoint ", resumed ? resumed : "", ", but only ",
                     finders, " of ", sizeOf(comm_),
                     " find it; put it on a file system that they share"));
}

SilentReplica::~SilentReplica() {
  if (output_) PETSC_STDOUT = output_;
  for (const auto& [name, value] : hidden_) {
    static_cast<void>(
        PetscOptionsSetValue(nullptr, name.c_str(), value ? value->c_str() : nullptr));
  }
}

}  // namespace a2gd
