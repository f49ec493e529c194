// Declares options for -help and reads them, inside TaoSetFromOptions().
#pragma once

#include <array>
#include <optional>
#include <string>

#include "support/error.hpp"

namespace a2gd {

/// Each reader shows `current` in the help and returns a value only if the option was given.
/// `setter` names the C function that does the same.
class OptionReader {
 public:
  explicit OptionReader(compat::OptionItems items) : PetscOptionsObject(items) {}

  std::optional<double> real(const char* name, const char* help, const char* setter,
                             double current) {
    // Recent PETSc refuses an infinite current value.
    current = PetscClipInterval(current, PETSC_MIN_REAL, PETSC_MAX_REAL);
    PetscReal value = current;
    PetscBool given = PETSC_FALSE;
    A2GD_CALL(PetscOptionsReal(name, help, setter, current, &value, &given));
    return given ? std::optional(value) : std::nullopt;
  }

  std::optional<PetscInt> integer(const char* name, const char* help, const char* setter,
                                  PetscInt current) {
    PetscInt value = current;
    PetscBool given = PETSC_FALSE;
    A2GD_CALL(PetscOptionsInt(name, help, setter, current, &value, &given));
    return given ? std::optional(value) : std::nullopt;
  }

  std::optional<bool> flag(const char* name, const char* help, const char* setter, bool current) {
    PetscBool value = current ? PETSC_TRUE : PETSC_FALSE;
    PetscBool given = PETSC_FALSE;
    A2GD_CALL(PetscOptionsBool(name, help, setter, value, &value, &given));
    return given ? std::optional<bool>(value) : std::nullopt;
  }

  /// An option with no value gives "".
  std::optional<std::string> text(const char* name, const char* help, const char* setter) {
    std::array<char, PETSC_MAX_PATH_LEN> value{};
    PetscBool given = PETSC_FALSE;
    A2GD_CALL(PetscOptionsString(name, help, setter, "", value.data(), value.size(), &given));
    return given ? std::optional<std::string>(value.data()) : std::nullopt;
  }

  /// `names` lists the enumerators in order.
  template <class Enum, class Names>
  std::optional<Enum> choice(const char* name, const char* help, const char* setter,
                             const Names& names, Enum current) {
    PetscInt index = 0;
    PetscBool given = PETSC_FALSE;
    A2GD_CALL(PetscOptionsEList(name, help, setter, names.data(),
                                static_cast<PetscInt>(names.size()),
                                names.at(static_cast<std::size_t>(current)), &index, &given));
    return given ? std::optional(static_cast<Enum>(index)) : std::nullopt;
  }

 private:
  // PETSc's macros refer to this name.
  compat::OptionItems PetscOptionsObject;  // NOLINT(readability-identifier-naming)
};

}  // namespace a2gd
