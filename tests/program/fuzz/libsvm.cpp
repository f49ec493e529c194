// libFuzzer target for LIBSVM. Build from the project's root, and run with -detect_leaks=0, for
// MPI:
// clang-format off
//   clang++ -std=c++17 -g -O1 -fsanitize=fuzzer,address,undefined -Isrc -Isrc/program tests/program/fuzz/libsvm.cpp src/program/io/*.cpp src/program/io/csv/*.cpp $(pkg-config --cflags --libs petsc mpi zlib) -DOMPI_SKIP_MPICXX -o fuzz_libsvm
// clang-format on
#include "data_file.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  a2gd::ReadOptions options;
  if (size % 4 != 0) options.format = a2gd::DataFormat::Libsvm;
  a2gd::fuzz::trainAndPredict(a2gd::fuzz::asDataFile(bytes, size), options);
  return 0;
}
