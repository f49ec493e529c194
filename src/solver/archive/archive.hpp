// The state of a solve in a file, as named numbers and vectors. docs/checkpoints.md has the format.
#pragma once

#include <fstream>
#include <functional>
#include <map>
#include <string>

#include "archive/replacement.hpp"
#include "support/owned.hpp"

namespace a2gd {

/// Each class lists its state once, in a persist() that both saves and restores it. Names are part
/// of the format. Every call is collective.
class Archive {
 public:
  static constexpr int kFormat = 2;

  /// Replaces the file at once or not at all. It calls `persist` twice: to list, and to write.
  static void save(MPI_Comm comm, const std::string& path,
                   const std::function<void(Archive&)>& persist);

  /// Throws if save() would replace something that is no checkpoint, or could not create the file
  /// for another cause than a lack of room.
  static void requireWritable(MPI_Comm comm, const std::string& path);

  /// For reading. Throws if the file is no whole checkpoint of a known format.
  Archive(MPI_Comm comm, std::string path);

  int format() const { return format_; }
  bool isReading() const { return mode_ == Mode::read; }
  bool has(const std::string& name) const { return numbers_.count(prefix_ + name) > 0; }

  /// A number that the file lacks keeps its value.
  template <class Number>
  Archive& operator()(const std::string& name, Number& value) {
    static_assert(std::is_arithmetic_v<Number>);
    if (!isReading()) numbers_[prefix_ + name] = static_cast<double>(value);
    if (isReading() && has(name)) value = static_cast<Number>(numbers_.at(prefix_ + name));
    return *this;
  }

  /// A null Vec is passed over.
  Archive& vec(const std::string& name, Vec values);

  /// Calls part.persist(), with `name` before all its names.
  template <class Part, class... Arguments>
  Archive& part(const std::string& name, Part& part, Arguments&&... arguments) {
    const std::string outer = std::exchange(prefix_, prefix_ + name + '/');
    part.persist(*this, arguments...);
    prefix_ = outer;
    return *this;
  }

  /// "checkpoint PATH: what"
  Error fault(const std::string& what) const;

 private:
  enum class Mode { list, write, read };

  Archive(MPI_Comm comm, std::string path, Mode mode)
      : comm_(comm), path_(std::move(path)), mode_(mode) {}
  std::string header() const;
  void requireNoOtherFile() const;
  void readHeader();
  void writeVec(const std::string& name, Vec values);
  void readVec(const std::string& name, Vec values);

  MPI_Comm comm_;
  std::string path_;
  Mode mode_;
  std::string prefix_;
  std::map<std::string, double> numbers_;
  double vectorBytes_ = 0;
  std::size_t headerBytes_ = 0;
  int format_ = kFormat;
  // On rank 0:
  std::ifstream in_;
  Replacement* out_ = nullptr;
};

}  // namespace a2gd
