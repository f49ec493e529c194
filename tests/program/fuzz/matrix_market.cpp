// Fuzzes the Matrix Market reader. Set ASAN_OPTIONS=detect_leaks=0, as MPI leaks.
// From the project's root, on one line:
// clang++ -std=c++17 -g -O1 -fsanitize=fuzzer,address,undefined -Isrc -Isrc/program
//   tests/program/fuzz/matrix_market.cpp $(find src/program/io -name '*.cpp') -DOMPI_SKIP_MPICXX
//   $(pkg-config --cflags --libs PETSc mpi zlib libarchive icu-uc) -o fuzz_matrix_market
#include "io/matrix_market.hpp"

#include "matrix_entries_target.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return a2gd::test::fuzzEntries(data, size, [&](const std::string& path) {
    return a2gd::readMatrixMarket(MPI_COMM_SELF, path);
  });
}
