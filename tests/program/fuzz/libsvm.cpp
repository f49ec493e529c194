// Fuzzes the LIBSVM reader. Set ASAN_OPTIONS=detect_leaks=0, as MPI leaks.
// From the project's root, on one line:
// clang++ -std=c++17 -g -O1 -fsanitize=fuzzer,address,undefined -Isrc -Isrc/program
//   tests/program/fuzz/libsvm.cpp $(find src/program/io -name '*.cpp') -DOMPI_SKIP_MPICXX
//   $(pkg-config --cflags --libs PETSc mpi zlib libarchive icu-uc) -o fuzz_libsvm
#include "data_file.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  a2gd::ReadOptions options;
  if (size % 4 != 0) options.format = a2gd::DataFormat::Libsvm;
  a2gd::fuzz::trainAndPredict(a2gd::fuzz::asDataFile(bytes, size), options);
  return 0;
}
