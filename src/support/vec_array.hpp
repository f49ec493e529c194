// Scoped access to the entries of a Vec that this rank owns.
#pragma once

#include <petscvec.h>

#include "support/column.hpp"
#include "support/owned.hpp"

namespace a2gd {

inline PetscInt localSize(Vec vec) {
  PetscInt size = 0;
  A2GD_CALL(VecGetLocalSize(vec, &size));
  return size;
}

inline PetscInt globalSize(Vec vec) {
  PetscInt size = 0;
  A2GD_CALL(VecGetSize(vec, &size));
  return size;
}

/// The global index of this rank's first entry.
inline PetscInt firstIndex(Vec vec) {
  PetscInt first = 0;
  A2GD_CALL(VecGetOwnershipRange(vec, &first, nullptr));
  return first;
}

inline PetscReal norm1(Vec vec) {
  PetscReal norm = 0;
  A2GD_CALL(VecNorm(vec, NORM_1, &norm));
  return norm;
}

inline PetscReal norm2(Vec vec) {
  PetscReal norm = 0;
  A2GD_CALL(VecNorm(vec, NORM_2, &norm));
  return norm;
}

inline PetscReal dot(Vec a, Vec b) {
  PetscScalar product = 0;
  A2GD_CALL(VecDot(a, b, &product));
  return product;
}

/// |x - reference| / |reference|, or the distance itself from a zero reference.
inline PetscReal relativeDistance(Vec x, Vec reference) {
  const Owned<Vec> difference = duplicate(x);
  A2GD_CALL(VecWAXPY(difference, -1, reference, x));
  const PetscReal scale = norm2(reference);
  return norm2(difference) / (scale > 0 ? scale : 1);
}

/// A null Vec gives an empty array whose data() is null.
template <class Entry, PetscErrorCode (*Get)(Vec, Entry**), PetscErrorCode (*Restore)(Vec, Entry**)>
class VecArray {
 public:
  explicit VecArray(Vec vec) : vec_(vec) {
    if (!vec) return;
    size_ = localSize(vec);
    A2GD_CALL(Get(vec, &data_));
  }
  VecArray(const VecArray&) = delete;
  VecArray& operator=(const VecArray&) = delete;
  ~VecArray() {
    if (vec_) static_cast<void>(Restore(vec_, &data_));
  }

  Entry* data() const { return data_; }
  PetscInt size() const { return size_; }
  Entry& operator[](PetscInt i) const { return data_[i]; }
  Entry* begin() const { return data_; }
  Entry* end() const { return data_ + size_; }

 private:
  Vec vec_;
  Entry* data_ = nullptr;
  PetscInt size_ = 0;
};

using ReadArray = VecArray<const PetscScalar, VecGetArrayRead, VecRestoreArrayRead>;
using WriteArray = VecArray<PetscScalar, VecGetArray, VecRestoreArray>;

/// The entries of a Vec, or one number for all if it is null.
class EntriesOr {
 public:
  EntriesOr(Vec vec, double otherwise) : entries_(vec), otherwise_(otherwise) {}
  explicit EntriesOr(const Coefficient& values)
      : EntriesOr(values.vec, values.uniform.entries[0]) {}
  double operator[](PetscInt i) const { return entries_.data() ? entries_[i] : otherwise_; }

 private:
  ReadArray entries_;
  double otherwise_;
};

}  // namespace a2gd
