// The lines and numbers of a Gmsh file, text or binary.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "support/error.hpp"

namespace a2gd {

enum class GmshVersion { k2, k40, k41 };

/// A record is one line of a text file; a binary file does not mark records.
class GmshInput {
 public:
  /// Opens the file and reads its $MeshFormat section.
  static std::unique_ptr<GmshInput> open(const std::string& path);
  virtual ~GmshInput() = default;

  GmshVersion version() const { return version_; }
  virtual bool isBinary() const = 0;

  /// The next line that is not blank, trimmed, and valid until the next read; empty at the end.
  virtual std::string_view line() = 0;
  /// Reads a line that must be `marker`.
  void expect(std::string_view marker);

  virtual void beginRecord() {}
  virtual void endRecord() {}
  /// The format's `int`, `size_t` and `double`.
  virtual std::int64_t integer() = 0;
  virtual std::int64_t size() = 0;
  virtual double real() = 0;
  /// Of a node or an element.
  std::int64_t tag() { return version_ == GmshVersion::k40 ? integer() : size(); }

  /// The line, or in a binary file the byte, that was last read.
  virtual std::int64_t position() const = 0;
  virtual Error errorAt(std::int64_t place, const std::string& message) const = 0;
  [[noreturn]] void fail(const std::string& message) const { throw errorAt(position(), message); }

 protected:
  /// Reads what follows the version line in a binary file.
  virtual void readByteOrder(std::int64_t /*sizeWidth*/) {}

 private:
  void readFormat();

  GmshVersion version_ = GmshVersion::k41;
};

}  // namespace a2gd
