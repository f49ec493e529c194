// Errors are exceptions inside the project and PETSc error codes at every C boundary.
#pragma once

#include <cstdint>
#include <new>
#include <sstream>
#include <stdexcept>
#include <string>

#include "support/petsc_compat.hpp"

namespace a2gd {

/// Joins anything that can be streamed into one string.
template <class... Parts>
std::string concat(const Parts&... parts) {
  std::ostringstream text;
  (text << ... << parts);
  return text.str();
}

/// A fault in the user's input or settings. The message is complete and names the cause.
class Error : public std::runtime_error {
 public:
  explicit Error(const std::string& message, PetscErrorCode code = PETSC_ERR_USER_INPUT)
      : std::runtime_error(message), code_(code) {}

  /// "path:line: message"
  static Error at(const std::string& path, std::int64_t line, const std::string& message) {
    return Error(concat(path, ':', line, ": ", message));
  }

  PetscErrorCode code() const { return code_; }

 private:
  PetscErrorCode code_;
};

/// A PETSc call failed, and PETSc's error handler already has the message.
class PetscFailure : public std::exception {
 public:
  explicit PetscFailure(PetscErrorCode code) : code_(code) {}
  const char* what() const noexcept override { return "a PETSc call failed"; }
  PetscErrorCode code() const { return code_; }

 private:
  PetscErrorCode code_;
};

/// PetscError() takes its caller off a debug build's stack of calls, where our functions are not. A
/// program that recovers from the error would later abort on that stack.
inline PetscErrorCode reportError(MPI_Comm comm, int line, const char* function, const char* file,
                                  PetscErrorCode code, PetscErrorType type, const char* message) {
  PetscStackPushNoCheck(function, 0, PETSC_FALSE);
  return PetscError(comm, line, function, file, code, type, "%s", message);
}

inline void checkPetsc(PetscErrorCode code, int line, const char* function, const char* file) {
  if (PetscLikely(code == PETSC_SUCCESS)) return;
  throw PetscFailure(
      reportError(PETSC_COMM_SELF, line, function, file, code, PETSC_ERROR_REPEAT, " "));
}

inline void checkMpi(int code) {
  if (PetscLikely(code == MPI_SUCCESS)) return;
  throw Error(concat("an MPI call failed with code ", code), PETSC_ERR_MPI);
}

/// Runs the body of a function that C calls, and turns any exception into a PETSc error.
template <class Body>
PetscErrorCode guard(MPI_Comm comm, const char* function, Body&& body) noexcept {
  const auto raise = [function](MPI_Comm on, PetscErrorCode code, const char* message) {
    return reportError(on, __LINE__, function, __FILE__, code, PETSC_ERROR_INITIAL, message);
  };
  try {
    body();
    return PETSC_SUCCESS;
  } catch (const PetscFailure& failure) {
    return failure.code();
  } catch (const Error& error) {
    return raise(comm, error.code(), error.what());
  } catch (const std::bad_alloc&) {
    return raise(PETSC_COMM_SELF, PETSC_ERR_MEM, "out of memory");
  } catch (const std::exception& error) {
    return raise(PETSC_COMM_SELF, PETSC_ERR_LIB, error.what());
  } catch (...) {
    return raise(PETSC_COMM_SELF, PETSC_ERR_LIB, "unknown C++ exception");
  }
}

}  // namespace a2gd

/// PetscCall() for code that throws.
#define A2GD_CALL(...) ::a2gd::checkPetsc((__VA_ARGS__), __LINE__, __func__, __FILE__)
