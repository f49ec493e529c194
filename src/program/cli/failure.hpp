// Ends all ranks with one message, whichever of them meet an error.
#pragma once

#include <petscsys.h>

#include <string>

namespace a2gd {

/// While it lives, PETSc's errors are recorded instead of printed.
class FailureReporter {
 public:
  explicit FailureReporter(MPI_Comm comm);
  FailureReporter(const FailureReporter&) = delete;
  FailureReporter& operator=(const FailureReporter&) = delete;
  ~FailureReporter();

  /// The message of the latest PETSc error on this rank.
  const std::string& petscMessage() const { return petscMessage_; }

  /// Prints the message once. Returns if every rank has failed; if some have not, they may be
  /// waiting in a collective call, so it aborts the job.
  void report(const std::string& message) const;

 private:
  MPI_Comm comm_ = MPI_COMM_NULL;
  std::string petscMessage_;
};

}  // namespace a2gd
