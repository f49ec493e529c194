// libFuzzer target for models. Build from the project's root, and run with -detect_leaks=0, for
// MPI:
// clang-format off
//   clang++ -std=c++17 -g -O1 -fsanitize=fuzzer,address,undefined -Isrc -Isrc/program tests/program/fuzz/model.cpp src/program/io/*.cpp src/program/io/csv/*.cpp $(pkg-config --cflags --libs petsc mpi zlib) -DOMPI_SKIP_MPICXX -o fuzz_model
// clang-format on
#include "data_file.hpp"
#include "io/model_file.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  using namespace a2gd;
  try {
    const DataSchema schema = readModel(fuzz::asDataFile(bytes, size)).schema;
    const std::string rows = schema.format == DataFormat::Csv
                                 ? "age,colour,outcome\n31,red,yes\n45,green,no\n"
                                 : "1 1:2 7:1\n-1 2:3\n";
    const auto* text = reinterpret_cast<const std::uint8_t*>(rows.data());
    readNewData(MPI_COMM_SELF, fuzz::asDataFile(text, rows.size()), schema, {});
  } catch (const Error&) {
    return 0;
  }
  return 0;
}
