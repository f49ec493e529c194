#include "io/data_set.hpp"

#include "io/csv/arff_header.hpp"
#include "io/csv/csv_reader.hpp"
#include "io/libsvm.hpp"
#include "io/numbers.hpp"
#include "support/collective.hpp"

namespace a2gd {
namespace {

constexpr int kLinesToTellFormat = 100;

/// Whether the line is an optional label and then one or more words like "12:...".
bool looksLikeLibsvm(std::string_view line) {
  const auto isPair = [](std::string_view word) {
    const std::size_t colon = word.find(':');
    return colon != std::string_view::npos && word.find_first_of(",;|") == std::string_view::npos &&
           (parseInteger(word.substr(0, colon)) || word.substr(0, colon) == "qid");
  };
  std::string_view word = takeWord(line);
  if (!isPair(word)) {
    if (word.find_first_not_of("+-.,0123456789") != std::string_view::npos && !parseReal(word)) {
      return false;
    }
    word = takeWord(line);
  }
  while (isPair(word)) {
    word = takeWord(line);
    if (word.empty()) return true;
  }
  return false;
}

const char* formatName(DataFormat format) { return format == DataFormat::Csv ? "CSV" : "LIBSVM"; }

}  // namespace

DataFormat detectDataFormat(MPI_Comm comm, const std::string& path, DataFormat ifInDoubt) {
  int isCsv = ifInDoubt == DataFormat::Csv;
  onRoot(comm, [&] {
    TextSource source(path);
    std::string_view line;
    bool hasSpaces = false;
    bool hasColons = false;
    for (int seen = 0; seen < kLinesToTellFormat && source.next(line);) {
      if (line = trimmed(line); line.empty() || line[0] == '#' || line[0] == '%') continue;
      if (seen == 0 && opensArff(line)) {
        isCsv = 1;
        return;
      }
      if (looksLikeLibsvm(line.substr(0, line.find('#')))) {
        isCsv = 0;
        return;
      }
      isCsv |= line.find_first_of(",;\t|") != std::string_view::npos;
      const std::string_view data = trimmed(line.substr(0, line.find('#')));
      hasSpaces |= data.find(' ') != std::string_view::npos;
      hasColons |= data.find(':') != std::string_view::npos;
      ++seen;
    }
    isCsv |= hasSpaces && !hasColons;
  });
  return allReduce(comm, isCsv) ? DataFormat::Csv : DataFormat::Libsvm;
}

DataSet readTrainingData(MPI_Comm comm, const std::string& path, const ReadOptions& options) {
  const DataFormat format = options.format ? *options.format : detectDataFormat(comm, path);
  return format == DataFormat::Csv ? readTrainingCsv(comm, path, options)
                                   : readLibsvm(comm, path, options, nullptr);
}

DataSet readNewData(MPI_Comm comm, const std::string& path, const DataSchema& schema,
                    const ReadOptions& options) {
  const DataFormat format =
      options.format ? *options.format : detectDataFormat(comm, path, schema.format);
  if (format != schema.format) {
    throw Error(concat(path, " is ", formatName(format), ", but the model was trained on ",
                       formatName(schema.format), " data; -format overrides the detection"));
  }
  DataSet data = format == DataFormat::Csv ? readNewCsv(comm, path, options, schema)
                                           : readLibsvm(comm, path, options, &schema);
  if (allReduce(comm, data.rows.size()) == 0) throw Error(path + " has no complete rows of data");
  return data;
}

}  // namespace a2gd
