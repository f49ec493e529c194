// The frame of a function of the C API.
#pragma once

#include "support/float_traps.hpp"
#include "support/owned.hpp"

namespace a2gd {

template <class Body>
PetscErrorCode onTao(Tao tao, const char* function, Body&& body) {
  PetscClassId kind = 0;
  if (!tao || PetscObjectGetClassId(asObject(tao), &kind) != PETSC_SUCCESS || kind != TAO_CLASSID) {
    return guard(PETSC_COMM_SELF, function,
                 [] { throw Error("the first argument is not a Tao", PETSC_ERR_ARG_WRONG); });
  }
  const QuietArithmetic quiet;
  return guard(commOf(tao), function, body);
}

template <class T>
T& required(T* output) {
  if (!output) throw Error("an output argument is NULL", PETSC_ERR_ARG_NULL);
  return *output;
}

}  // namespace a2gd
