// The two labels of a data file, and their mapping to -1 and +1.
#pragma once

#include <mpi.h>

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/text_source.hpp"

namespace a2gd {

struct ClassNames {
  std::string negative = "-1";
  std::string positive = "1";
};

/// One spelling for each label: "+1.0" is "1", and "yes." is "yes".
std::string canonicalLabel(std::string_view word, char decimalMark = '.');

/// Turns the labels of a rank's rows into signs.
class LabelReader {
 public:
  /// With `known` classes, any other label is an error. Without, the file must have exactly two.
  /// The `advice` ends the message if it has not.
  LabelReader(const TextSource& source, const std::optional<ClassNames>& known, char decimalMark,
              std::string advice = "");

  /// A nonzero code for the label on the source's latest line.
  std::int8_t read(std::string_view word) {
    for (const Spelling& spelling : spellings_) {
      if (spelling.text == word) return spelling.code;
    }
    return readNewSpelling(word);
  }

  /// Whether finish() is bound to fail, so that reading can stop.
  bool sawThirdLabel() const { return names_.size() > 2; }

  /// Agrees on the classes and turns the codes into signs. The positive class is `positive`, or
  /// else the larger number or the later word. Collective.
  ClassNames finish(MPI_Comm comm, const std::optional<std::string>& positive,
                    std::vector<std::int8_t>& codes) const;

 private:
  struct Spelling {
    std::string text;
    std::int8_t code;
  };

  std::int8_t readNewSpelling(std::string_view word);
  std::size_t findKnown(const std::string& name) const;
  ClassNames agree(MPI_Comm comm) const;

  const TextSource& source_;
  bool known_;
  char decimalMark_;
  std::string advice_;
  std::vector<std::string> names_;  ///< in order of appearance; a code is an index plus one
  std::vector<std::int64_t> firstMarks_;
  std::vector<Spelling> spellings_;
};

}  // namespace a2gd
