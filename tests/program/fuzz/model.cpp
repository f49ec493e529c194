// Fuzzes the reader of models. Set ASAN_OPTIONS=detect_leaks=0, as MPI leaks.
// From the project's root, on one line:
// clang++ -std=c++17 -g -O1 -fsanitize=fuzzer,address,undefined -Isrc -Isrc/program
//   tests/program/fuzz/model.cpp $(find src/program/io -name '*.cpp') -DOMPI_SKIP_MPICXX
//   $(pkg-config --cflags --libs PETSc mpi zlib libarchive icu-uc) -o fuzz_model
#include "data_file.hpp"
#include "io/model_file.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  using namespace a2gd;
  try {
    const LogisticModel model = readModel(fuzz::asDataFile(bytes, size));
    const DataSchema& schema = model.schema;
    const std::size_t classes = schema.classes.size();
    fuzz::require(model.coefficients.size() == (classes == 2 ? 1 : classes));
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
