// Fuzzes the CSV reader. Set ASAN_OPTIONS=detect_leaks=0, as MPI leaks.
// From the project's root, on one line:
// clang++ -std=c++17 -g -O1 -fsanitize=fuzzer,address,undefined -Isrc -Isrc/program
//   tests/program/fuzz/csv.cpp $(find src/program/io -name '*.cpp') -DOMPI_SKIP_MPICXX
//   $(pkg-config --cflags --libs PETSc mpi zlib libarchive icu-uc) -o fuzz_csv
#include "data_file.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  a2gd::ReadOptions options;
  options.format = a2gd::DataFormat::Csv;
  options.ordinal = size % 2 == 0;
  options.standardize = size % 3 == 0;
  options.impute = size % 4 < 2;
  if (size % 5 == 0) options.labelColumn = "1";
  if (size % 7 == 0) options.categoricalColumns = {"2"};
  if (size % 11 == 0) options.ignoredColumns = {"a"};
  a2gd::fuzz::trainAndPredict(a2gd::fuzz::asDataFile(bytes, size), options);
  return 0;
}
