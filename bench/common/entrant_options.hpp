// The options of one solver in a comparison.
#pragma once

#include <petscsys.h>

#include <string>

#include "support/error.hpp"

namespace a2gd {

inline void useOnlyOptions(const std::string& options) {
  A2GD_CALL(PetscOptionsClear(nullptr));
  A2GD_CALL(PetscOptionsInsertString(nullptr, options.c_str()));
}

/// An option that nothing read would leave a solver untuned under the name of a tuned one.
inline void requireOptionsUsed() {
  PetscInt count = 0;
  char** names = nullptr;
  char** values = nullptr;
  A2GD_CALL(PetscOptionsLeftGet(nullptr, &count, &names, &values));
  const std::string first = count > 0 ? names[0] : "";
  A2GD_CALL(PetscOptionsLeftRestore(nullptr, &count, &names, &values));
  if (!first.empty()) throw Error("the solver did not read its option -" + first);
}

}  // namespace a2gd
