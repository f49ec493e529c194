// Keeps ranks that each run the same solve in step, with no collective beyond the sums they need.
#pragma once

#include <mpi.h>

#include <csignal>
#include <vector>

namespace a2gd {

class Lockstep {
 public:
  /// Returns a flag that rises on all ranks in the first sum() after `flag` has risen on any.
  const volatile sig_atomic_t* shareStopFlag(const volatile sig_atomic_t* flag);

  /// Notes a vector that should be the same on all ranks, to the last bit.
  void expectEqual(const double* values, std::size_t count);

  /// An all-reduce. Throws on all ranks if their vectors were not equal, as happens when nodes or
  /// libraries round differently: such ranks might later take different decisions, and hang.
  void sum(MPI_Comm comm, std::vector<double>& values);

  bool isBroken() const { return isBroken_; }

 private:
  const volatile sig_atomic_t* ownStop_ = nullptr;
  volatile sig_atomic_t sharedStop_ = 0;
  double fingerprint_ = 0;  ///< an integer, small enough to be summed exactly
  bool isBroken_ = false;
};

}  // namespace a2gd
