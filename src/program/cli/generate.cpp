// a2gd generate: writes seeded classification data.
#include <filesystem>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/data_options.hpp"
#include "io/atomic_file.hpp"
#include "io/csv/csv_writer.hpp"
#include "io/libsvm.hpp"
#include "support/collective.hpp"

namespace a2gd {
namespace {

constexpr FeatureIndex kMostGeneratedCsvColumns = 100000;

/// Streams the rows in pieces, so that the file may be larger than memory.
void writeGenerated(const std::string& path, const GeneratorSettings& settings, bool csv) {
  const bool full = csv || settings.shape == DataShape::Dense;
  const std::int64_t piece = 1 + 100000 / (full ? settings.features : settings.nonzeros);
  AtomicFile file(path);
  if (csv) writeCsvHeader(file.stream(), settings.features);
  for (std::int64_t begin = 0; begin < settings.rows && file.stream(); begin += piece) {
    const LabeledRows rows = generateRows(settings, begin, std::min(begin + piece, settings.rows));
    if (csv) {
      writeCsvRows(file.stream(), rows, settings.features, settings.classes);
    } else {
      writeLibsvm(file.stream(), rows, settings.classes);
    }
  }
  file.commit();
}

}  // namespace

int runGenerate(CommandLine& commandLine) {
  MPI_Comm comm = commandLine.comm();
  const auto path =
      commandLine.outputFile("-output", "the file to write: CSV if it ends in .csv, else LIBSVM");
  const std::string shape =
      commandLine.choice("-shape", {"tall", "dense", "wide"}, "the kind of data");
  const GeneratorSettings settings = readGeneratorOptions(commandLine, shape);
  commandLine.finish();
  if (!path) throw Error("give the file to write with -output FILE");
  const std::filesystem::path extension = std::filesystem::path(*path).extension();
  if (extension == ".gz") throw Error("-output writes plain text; run gzip on it afterwards");
  const bool csv = extension == ".csv" || extension == ".CSV";
  if (csv && settings.features > kMostGeneratedCsvColumns) {
    throw Error(concat("a CSV file takes at most ", kMostGeneratedCsvColumns,
                       " generated features; lower -features, or write LIBSVM"));
  }

  onRoot(comm, [&] { writeGenerated(*path, settings, csv); });
  say(comm, "output", *path, ": ", counted(settings.rows, "row"), " of ", shape, " data with ",
      counted(settings.features, "feature"), csv ? ", CSV" : ", LIBSVM");
  return kExitSuccess;
}

}  // namespace a2gd
