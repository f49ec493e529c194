// SIGINT, SIGTERM and SIGUSR1, by which a user or a batch system ends a job early.
#pragma once

#include <petsctao.h>

#include <csignal>

namespace a2gd {

/// From now on each of them ends the process with status 2, since there is nothing to save yet.
/// Only a process that `speaks` says so.
void handleStopSignals(bool speaks);

/// From now on they only set the flag that is returned, to their number. A second SIGINT still
/// ends the process.
const volatile sig_atomic_t* deferStopSignals();

/// The name of a signal that has set the flag on any rank; null if none has. Collective.
const char* receivedStopSignal(MPI_Comm comm);

/// Stops a Tao of one of PETSc's types, which have no stop flag, once the flag is set on any rank.
/// The ranks confer a few times a second, which is too seldom to slow the solver.
class StopPoll {
 public:
  /// Installs a monitor, so the StopPoll must outlive the solve.
  StopPoll(Tao tao, const volatile sig_atomic_t* flag);
  StopPoll(const StopPoll&) = delete;
  StopPoll& operator=(const StopPoll&) = delete;

 private:
  static PetscErrorCode monitor(Tao tao, void* poll);
  void confer(Tao tao);

  const volatile sig_atomic_t* flag_;
  double lastTime_;
  double period_ = 1;  ///< in iterations
  double waited_ = 0;
};

}  // namespace a2gd
