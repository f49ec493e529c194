// A Vec type that offers operations but no array, as a vector on a device would rather not.
#pragma once

#include <petsc/private/vecimpl.h>

#include "support/vec_array.hpp"

namespace a2gd::test {

constexpr const char* kOpaqueType = "opaque";

/// The ordinary vector behind an opaque one, for the test's own use. Any other is returned as it
/// is.
inline Vec behind(Vec vec) { return hasType(vec, kOpaqueType) ? static_cast<Vec>(vec->data) : vec; }

inline Vec createOpaque(Vec inner) {
  Vec vec = nullptr;
  A2GD_CALL(VecCreate(commOf(inner), &vec));
  A2GD_CALL(PetscLayoutReference(inner->map, &vec->map));
  A2GD_CALL(PetscObjectChangeTypeName(asObject(vec), kOpaqueType));
  A2GD_CALL(PetscObjectReference(asObject(inner)));
  vec->data = inner;
  vec->petscnative = PETSC_FALSE;
  auto& ops = *vec->ops;
  ops.destroy = [](Vec v) { return VecDestroy(reinterpret_cast<Vec*>(&v->data)); };
  ops.duplicate = [](Vec v, Vec* copy) {
    return guard(PETSC_COMM_SELF, "duplicate", [=] { *copy = createOpaque(duplicate(behind(v))); });
  };
  ops.getsize = [](Vec v, PetscInt* n) { return VecGetSize(behind(v), n); };
  ops.getlocalsize = [](Vec v, PetscInt* n) { return VecGetLocalSize(behind(v), n); };
  ops.set = [](Vec v, PetscScalar a) { return VecSet(behind(v), a); };
  ops.scale = [](Vec v, PetscScalar a) { return VecScale(behind(v), a); };
  ops.copy = [](Vec x, Vec y) { return VecCopy(behind(x), behind(y)); };
  ops.dot = [](Vec x, Vec y, PetscScalar* p) { return VecDot(behind(x), behind(y), p); };
  ops.norm = [](Vec v, NormType type, PetscReal* p) { return VecNorm(behind(v), type, p); };
  ops.min = [](Vec v, PetscInt* i, PetscReal* p) { return VecMin(behind(v), i, p); };
  ops.max = [](Vec v, PetscInt* i, PetscReal* p) { return VecMax(behind(v), i, p); };
  ops.axpy = [](Vec y, PetscScalar a, Vec x) { return VecAXPY(behind(y), a, behind(x)); };
  ops.axpby = [](Vec y, PetscScalar a, PetscScalar b, Vec x) {
    return VecAXPBY(behind(y), a, b, behind(x));
  };
  ops.waxpy = [](Vec w, PetscScalar a, Vec x, Vec y) {
    return VecWAXPY(behind(w), a, behind(x), behind(y));
  };
  ops.pointwisemult = [](Vec w, Vec x, Vec y) {
    return VecPointwiseMult(behind(w), behind(x), behind(y));
  };
  ops.pointwisedivide = [](Vec w, Vec x, Vec y) {
    return VecPointwiseDivide(behind(w), behind(x), behind(y));
  };
  ops.pointwisemax = [](Vec w, Vec x, Vec y) {
    return VecPointwiseMax(behind(w), behind(x), behind(y));
  };
  ops.pointwisemin = [](Vec w, Vec x, Vec y) {
    return VecPointwiseMin(behind(w), behind(x), behind(y));
  };
  return vec;
}

inline Owned<Vec> opaque(Vec inner) {
  Owned<Vec> vec;
  *vec.out() = createOpaque(inner);
  return vec;
}

}  // namespace a2gd::test
