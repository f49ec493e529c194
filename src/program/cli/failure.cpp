#include "cli/failure.hpp"

#include <chrono>
#include <cmath>
#include <cstdio>
#include <thread>

#include "cli/allocation.hpp"
#include "cli/commands.hpp"
#include "support/collective.hpp"

namespace a2gd {
namespace {

PetscErrorCode recordPetscError(MPI_Comm, int, const char* function, const char*,
                                PetscErrorCode code, PetscErrorType type, const char* message,
                                void* record) {
  if (type != PETSC_ERROR_INITIAL) return code;
  std::string& text = *static_cast<std::string*>(record);
  text = message ? message : "";
  // PETSc's own message may be only the name of the function that asked for the memory.
  if (code == PETSC_ERR_MEM && text.rfind("out of memory: ", 0) != 0) text = outOfMemoryMessage();
  if (text.find_first_not_of(' ') == std::string::npos) {
    text = concat("PETSc error ", static_cast<int>(code), " in ", function);
  }
  return code;
}

bool allRanksArrive(MPI_Comm comm) {
  // Higher ranks wait longer, so that the lowest failed rank speaks and ends the others.
  const double deadline = MPI_Wtime() + 3 + std::log2(1 + rankOf(comm));
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(comm, &request);
  int arrived = 0;
  while (MPI_Test(&request, &arrived, MPI_STATUS_IGNORE) == MPI_SUCCESS && !arrived &&
         MPI_Wtime() < deadline) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  return arrived != 0;
}

}  // namespace

FailureReporter::FailureReporter(MPI_Comm comm) {
  checkMpi(MPI_Comm_dup(comm, &comm_));
  A2GD_CALL(PetscPushErrorHandler(recordPetscError, &petscMessage_));
}

FailureReporter::~FailureReporter() {
  static_cast<void>(PetscPopErrorHandler());
  MPI_Comm_free(&comm_);
}

void FailureReporter::report(const std::string& message) const {
  const bool together = allRanksArrive(comm_);
  std::fflush(stdout);
  if (!together || rankOf(comm_) == 0) std::fprintf(stderr, "a2gd: error: %s\n", message.c_str());
  if (!together) MPI_Abort(comm_, kExitBadInput);
}

}  // namespace a2gd
