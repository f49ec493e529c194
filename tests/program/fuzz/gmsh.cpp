// Fuzzes the Gmsh reader. Set ASAN_OPTIONS=detect_leaks=0, as MPI leaks.
// From the project's root, on one line:
// clang++ -std=c++17 -g -O1 -fsanitize=fuzzer,address,undefined -Isrc -Isrc/program
//   tests/program/fuzz/gmsh.cpp $(find src/program/io -name '*.cpp') -DOMPI_SKIP_MPICXX
//   $(pkg-config --cflags --libs PETSc mpi zlib libarchive icu-uc) -o fuzz_gmsh
#include <sys/mman.h>
#include <unistd.h>

#include <cstdlib>

#include "io/gmsh_reader.hpp"
#include "support/error.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const int file = memfd_create("mesh", 0);
  if (ftruncate(file, 0) != 0 || pwrite(file, data, size, 0) < 0) std::abort();
  try {
    const a2gd::TriangleMesh mesh = a2gd::readGmsh(a2gd::concat("/proc/self/fd/", file)).mesh;
    if (mesh.triangles.empty()) std::abort();
    for (const a2gd::Triangle& t : mesh.triangles) {
      const double area =
          a2gd::signedArea(mesh.points.at(t[0]), mesh.points.at(t[1]), mesh.points.at(t[2]));
      if (!(area > 0)) std::abort();
    }
  } catch (const a2gd::Error&) {
    return 0;
  }
  return 0;
}
