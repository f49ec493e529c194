// Loading the plugin also loads the libpetsc that it was linked to, beside the program's if the two
// differ in name. A linked program's copy comes first in the symbol search and gets our calls, so
// we ask it what it is. Python keeps its copy out of that search: our calls then reach our own
// copy, which nobody has started.
#include "tao/petsc_match.hpp"

#include <cstdint>
#include <cstdio>
#include <string>

#include "support/error.hpp"

namespace a2gd {
namespace {

std::string describePetsc(const std::string& release, std::size_t indexBytes, PetscDataType scalar,
                          PetscDataType real) {
  return concat("PETSc ", release, " (", 8 * indexBytes, "-bit indices, ",
                scalar == PETSC_COMPLEX ? "complex" : "real", " scalars",
                real == PETSC_DOUBLE ? ")" : ", not double precision)");
}

/// The development branch keeps the number of the last release while its structs change.
std::string describeRelease(std::int64_t major, std::int64_t minor, bool isRelease) {
  return concat(major, '.', minor, isRelease ? "" : "-development");
}

std::string compiledPetsc() {
  return describePetsc(
      describeRelease(PETSC_VERSION_MAJOR, PETSC_VERSION_MINOR, compat::kIsRelease),
      sizeof(PetscInt), PETSC_SCALAR, PETSC_REAL);
}

/// `Index` is the running PETSc's PetscInt.
template <class Index>
std::string runningRelease() {
  Index major = 0;
  Index minor = 0;
  Index release = 0;
  A2GD_CALL(PetscGetVersionNumber(reinterpret_cast<PetscInt*>(&major),
                                  reinterpret_cast<PetscInt*>(&minor), nullptr,
                                  reinterpret_cast<PetscInt*>(&release)));
  return describeRelease(major, minor, release == 1);
}

PetscDataType runningType(const char* name) {
  PetscDataType type = PETSC_DATATYPE_UNKNOWN;
  std::int64_t found = 0;  // has room for the PetscBool of any release
  A2GD_CALL(PetscDataTypeFromString(name, &type, reinterpret_cast<PetscBool*>(&found)));
  return type;
}

std::string runningPetsc() {
  std::size_t indexBytes = 0;
  A2GD_CALL(PetscDataTypeGetSize(PETSC_INT, &indexBytes));
  const std::string release = indexBytes == sizeof(std::int64_t) ? runningRelease<std::int64_t>()
                                                                 : runningRelease<std::int32_t>();
  return describePetsc(release, indexBytes, runningType("scalar"), runningType("real"));
}

}  // namespace

PetscErrorCode requireMatchingPetsc() noexcept {
  // PetscInitialized() is of no use: it is still false while -dll_append loads the plugin.
  const bool started = PETSC_COMM_WORLD != MPI_COMM_NULL;
  return guard(PETSC_COMM_SELF, __func__, [started] {
    const std::string built = "liba2gd was built for " + compiledPetsc();
    if (!started) {
      // A PETSc that has not started cannot report an error.
      std::fprintf(stderr,
                   "%s, which this program has not started. If it runs another PETSc, rebuild a2gd "
                   "with that one's PETSC_DIR; otherwise call PetscInitialize() first.\n",
                   built.c_str());
      throw PetscFailure(PETSC_ERR_LIB);
    }
    if (const std::string running = runningPetsc(); running != compiledPetsc()) {
      throw Error(concat(built, ", but this program runs ", running,
                         ". Rebuild a2gd with that one's PETSC_DIR."),
                  PETSC_ERR_LIB);
    }
  });
}

}  // namespace a2gd
