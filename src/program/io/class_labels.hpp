// The labels of a data file, and the classes that they stand for.
#pragma once

#include "io/data_set.hpp"
#include "io/text_source.hpp"

namespace a2gd {

/// One spelling for each label: "+1.0" is "1", and "yes." is "yes".
std::string canonicalLabel(std::string_view word, char decimalMark = '.');

/// The labels of generated data: -1 and 1 for two classes, and otherwise 1, 2, 3, ...
std::vector<std::string> numberedClasses(ClassIndex count);

/// Turns the labels of a rank's rows into classes.
class LabelReader {
 public:
  /// With `known` classes, any other label is an error. Without, they are found from the file, and
  /// `advice` ends the message if its labels are no classes.
  LabelReader(const TextSource& source, const ReadOptions& options, std::vector<std::string> known,
              std::string advice = "");

  /// A stand-in, until finish(), for the class of the label on the source's latest line.
  ClassIndex read(std::string_view word) {
    const std::size_t number = spellings_.add(word);
    if (number == firstMarks_.size()) meet(word);
    return static_cast<ClassIndex>(number);
  }

  /// Whether finish() is bound to fail, so that reading can stop.
  bool sawTooMany() const {
    return training_ && spellings_.size() > kSpellingsOfAWord * mostClasses();
  }

  void addAdvice(const std::string& more) { advice_ += more; }

  /// Agrees on the classes, and puts them in the schema and the rows. Collective.
  void finish(MPI_Comm comm, DataSet& data);

 private:
  std::size_t mostClasses() const { return options_.maxClasses.value_or(1000); }
  void meet(std::string_view word);
  std::optional<ClassIndex> find(const std::string& label) const;
  void agree(MPI_Comm comm, DataSet& data);
  void requireClasses(MPI_Comm comm, const WordCounts& counts) const;
  void putPositiveLast();
  void warnOfStrayClass(MPI_Comm comm, const WordCounts& counts, DataSet& data) const;
  std::string firstPlaceOf(MPI_Comm comm, const std::string& label) const;

  const TextSource& source_;
  const ReadOptions& options_;
  std::vector<std::string> classes_;
  bool training_;
  std::string advice_;
  WordCounter spellings_;
  std::vector<std::string> labels_;  ///< canonical, for each spelling
  std::vector<std::int64_t> firstMarks_;
};

}  // namespace a2gd
