// The records of a CSV file, split into fields.
#pragma once

#include <mpi.h>

#include <string>
#include <string_view>
#include <vector>

#include "io/text_source.hpp"

namespace a2gd {

struct CsvSyntax {
  std::string encoding;
  char delimiter = ',';  ///< ' ' is any run of spaces
  std::int64_t linesBeforeRows = 0;
  bool hasSingleQuotes = false;  ///< beside double ones, and within a line
  bool isArff = false;           ///< with comments after %, and either quote within a line
};

/// Fields lose their quotes and the blanks around them. Records with no text are passed over.
class CsvRecords {
 public:
  CsvRecords(const std::string& path, CsvSyntax syntax);

  /// Keeps this rank's share of the records. Collective, and before next().
  void keepShare(MPI_Comm comm);

  bool next();

  /// Valid until next().
  const std::vector<std::string_view>& fields() const { return fields_; }
  const TextSource& source() const { return source_; }

 private:
  enum class Quoting { Complete, Open, Malformed };

  bool hasRecordsOverSeveralLines();
  void splitPlain(std::string_view line);
  bool takeQuotedInLine(std::string_view& record);
  Quoting splitQuoted(std::string_view record);
  void readQuotedRecord(std::string_view line);

  CsvSyntax syntax_;
  TextSource source_;
  std::int64_t recordsLeft_ = std::numeric_limits<std::int64_t>::max();
  std::vector<std::string_view> fields_;
  std::string unquoted_;  ///< the text of fields_ in a record that has quotes
};

/// A field for a CSV file that spreadsheets show as it is, and never run as a formula.
std::string csvField(const std::string& text);

}  // namespace a2gd
