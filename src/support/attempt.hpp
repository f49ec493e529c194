// Work that may fail without that being an error.
#pragma once

#include <chrono>
#include <thread>

#include "support/collective.hpp"

namespace a2gd {

/// While it lives, PETSc's errors print nothing, and it keeps the first message.
class SilentErrors {
 public:
  SilentErrors() { A2GD_CALL(PetscPushErrorHandler(handle, this)); }
  SilentErrors(const SilentErrors&) = delete;
  SilentErrors& operator=(const SilentErrors&) = delete;
  ~SilentErrors() { static_cast<void>(PetscPopErrorHandler()); }

  /// Empty if there has been none.
  const std::string& message() const { return message_; }

 private:
  // An entry for which a matrix has no room is an error on some ranks only. Were those to leave,
  // the others would wait for them in MatAssemblyBegin(). So MatSetValues() seems to succeed.
  static PetscErrorCode handle(MPI_Comm, int, const char* function, const char*,
                               PetscErrorCode code, PetscErrorType, const char* message,
                               void* context) {
    std::string& kept = static_cast<SilentErrors*>(context)->message_;
    const std::string name = function ? function : "";
    if (kept.empty()) kept = concat(name, "(): ", message ? message : "");
    return name.rfind("MatSetValues", 0) == 0 ? PETSC_SUCCESS : code;
  }

  std::string message_;
};

/// Whether any rank has a fault. The others may be stuck inside a collective call that such a rank
/// has left, so it ends the job if they do not come within `patience` seconds.
inline bool hasAnyFault(MPI_Comm comm, const std::string& fault, double patience) {
  int faults = fault.empty() ? 0 : 1, isDone = 0;
  MPI_Request request = MPI_REQUEST_NULL;
  checkMpi(MPI_Iallreduce(MPI_IN_PLACE, &faults, 1, MPI_INT, MPI_SUM, comm, &request));
  for (const double limit = MPI_Wtime() + patience; !fault.empty();) {
    checkMpi(MPI_Test(&request, &isDone, MPI_STATUS_IGNORE));
    if (isDone) break;
    if (MPI_Wtime() > limit) {
      A2GD_CALL(PetscFPrintf(
          PETSC_COMM_SELF, stderr,
          "Error: while a2gd built a metric, rank %d failed and the others went on: %s\n"
          "Run with -tao_a2gd_metric_source differences or none.\n",
          rankOf(comm), fault.c_str()));
      MPI_Abort(comm, PETSC_ERR_USER);
    }
    std::this_thread::sleep_for(std::chrono::microseconds(100));
  }
  checkMpi(MPI_Wait(&request, MPI_STATUS_IGNORE));
  return faults > 0;
}

/// Runs collective work, and returns whether it has succeeded on every rank. An error inside it
/// prints nothing.
template <class Work>
bool attempt(MPI_Comm comm, Work&& work) {
  const double start = MPI_Wtime();
  std::string fault;
  {
    const SilentErrors errors;
    try {
      work();
    } catch (const Error& error) {
      fault = error.what();
    } catch (const std::bad_alloc&) {
      fault = "out of memory";
    } catch (const PetscFailure& failure) {
      if (static_cast<int>(failure.code()) < 0) throw;  // petsc4py has an exception to raise
      fault = failure.what();
    }
    if (!errors.message().empty()) fault = errors.message();
  }
  return !hasAnyFault(comm, fault, 120 + 100 * (MPI_Wtime() - start));
}

}  // namespace a2gd
