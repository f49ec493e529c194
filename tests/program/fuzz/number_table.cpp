// Fuzzes the reader of tables. Set ASAN_OPTIONS=detect_leaks=0, as MPI leaks.
// From the project's root, on one line:
// clang++ -std=c++17 -g -O1 -fsanitize=fuzzer,address,undefined -Isrc -Isrc/program
//   tests/program/fuzz/number_table.cpp $(find src/program/io -name '*.cpp') -DOMPI_SKIP_MPICXX
//   $(pkg-config --cflags --libs PETSc mpi zlib libarchive icu-uc) -o fuzz_number_table
#include "io/number_table.hpp"

#include "matrix_entries_target.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return a2gd::test::fuzzEntries(data, size, [&](const std::string& path) {
    return a2gd::readNumberTable(MPI_COMM_SELF, path);
  });
}
