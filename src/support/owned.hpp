// Ownership of PETSc objects.
#pragma once

#include <petscvec.h>

#include <algorithm>
#include <utility>

#include "support/error.hpp"

namespace a2gd {

template <class Handle>
PetscObject asObject(Handle handle) {
  return reinterpret_cast<PetscObject>(handle);
}

template <class Handle>
MPI_Comm commOf(Handle handle) {
  return PetscObjectComm(asObject(handle));
}

template <class Handle>
bool hasType(Handle handle, const char* type) {
  PetscBool same = PETSC_FALSE;
  A2GD_CALL(PetscObjectTypeCompare(asObject(handle), type, &same));
  return same;
}

template <class Handle>
bool hasAnyType(Handle handle, std::initializer_list<const char*> types) {
  return std::any_of(types.begin(), types.end(),
                     [handle](const char* type) { return hasType(handle, type); });
}

/// One reference to a PETSc object of any class. Converts to the raw handle.
template <class Handle>
class Owned {
 public:
  Owned() = default;
  Owned(Owned&& other) noexcept : handle_(std::exchange(other.handle_, nullptr)) {}
  Owned& operator=(Owned&& other) noexcept {
    std::swap(handle_, other.handle_);
    return *this;
  }
  ~Owned() { reset(); }

  /// Takes a further reference to an object that someone else owns; null is allowed.
  static Owned share(Handle handle) {
    A2GD_CALL(PetscObjectReference(asObject(handle)));
    Owned owned;
    owned.handle_ = handle;
    return owned;
  }

  operator Handle() const { return handle_; }
  Handle get() const { return handle_; }

  /// The address to pass to a PETSc function that creates the object.
  Handle* out() {
    reset();
    return &handle_;
  }

  void reset() noexcept {
    PetscObject object = asObject(std::exchange(handle_, nullptr));
    if (object) static_cast<void>(PetscObjectDestroy(&object));
  }

 private:
  Handle handle_ = nullptr;
};

/// A new vector with the layout of `model`.
inline Owned<Vec> duplicate(Vec model) {
  Owned<Vec> result;
  A2GD_CALL(VecDuplicate(model, result.out()));
  return result;
}

/// Creates or drops a vector as needed, and returns whether that changed anything.
inline bool provide(Owned<Vec>& vec, bool needed, Vec model) {
  if (needed == (vec != nullptr)) return false;
  vec = needed ? duplicate(model) : Owned<Vec>();
  return true;
}

inline Owned<Vec> copyOf(Vec source) {
  Owned<Vec> result = duplicate(source);
  A2GD_CALL(VecCopy(source, result));
  return result;
}

}  // namespace a2gd
