// Work that may fail without that being an error.
#pragma once

#include "support/collective.hpp"

namespace a2gd {

/// Runs collective work, and returns whether it has succeeded on every rank. An error inside it
/// prints nothing.
template <class Work>
bool attempt(MPI_Comm comm, Work&& work) {
  struct Silence {
    Silence() { A2GD_CALL(PetscPushErrorHandler(PetscReturnErrorHandler, nullptr)); }
    ~Silence() { static_cast<void>(PetscPopErrorHandler()); }
  };
  int failures = 1;
  try {
    const Silence silence;
    work();
    failures = 0;
  } catch (const Error&) {
  } catch (const std::bad_alloc&) {
  } catch (const PetscFailure& failure) {
    if (static_cast<int>(failure.code()) < 0) throw;  // petsc4py has an exception to raise
  }
  return allReduce(comm, failures) == 0;
}

}  // namespace a2gd
