// libFuzzer target for CSV. Build from the project's root, and run with -detect_leaks=0, for MPI:
// clang-format off
//   clang++ -std=c++17 -g -O1 -fsanitize=fuzzer,address,undefined -Isrc -Isrc/program tests/program/fuzz/csv.cpp src/program/io/*.cpp src/program/io/csv/*.cpp $(pkg-config --cflags --libs petsc mpi zlib) -DOMPI_SKIP_MPICXX -o fuzz_csv
// clang-format on
#include "data_file.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  a2gd::ReadOptions options;
  options.format = a2gd::DataFormat::Csv;
  options.ordinal = size % 2 == 0;
  options.standardize = size % 3 == 0;
  if (size % 5 == 0) options.labelColumn = "1";
  if (size % 7 == 0) options.categoricalColumns = {"2"};
  if (size % 11 == 0) options.ignoredColumns = {"a"};
  a2gd::fuzz::trainAndPredict(a2gd::fuzz::asDataFile(bytes, size), options);
  return 0;
}
