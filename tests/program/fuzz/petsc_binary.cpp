// Fuzzes the PETSc binary reader. Set ASAN_OPTIONS=detect_leaks=0, as MPI leaks.
// From the project's root, on one line:
// clang++ -std=c++17 -g -O1 -fsanitize=fuzzer,address,undefined -Isrc -Isrc/program
//   tests/program/fuzz/petsc_binary.cpp $(find src/program/io -name '*.cpp') -DOMPI_SKIP_MPICXX
//   $(pkg-config --cflags --libs PETSc mpi zlib libarchive icu-uc) -o fuzz_petsc_binary
#include "io/petsc_binary.hpp"

#include "matrix_entries_target.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using a2gd::PetscObjectKind;
  for (const PetscObjectKind kind : {PetscObjectKind::kMatrix, PetscObjectKind::kVector}) {
    for (const int part : {0, 1}) {
      a2gd::test::fuzzEntries(data, size, [=](const std::string& path) {
        return a2gd::readPetscBinary(path, kind, part, 2);
      });
    }
  }
  return 0;
}
