// The bytes of an input file, with any compression and archive taken off.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "io/bytes/unpacking.hpp"

namespace a2gd {

/// The file that a path names: all of it, or what comes before ":member".
std::string fileOf(const std::string& path);

/// Streams the bytes, and writes nothing. The path may be "archive:member", and may name a pipe
/// that spoolIfPipe() has taken in. Not collective. Every failure is an Error that names the file.
class InputFile {
 public:
  explicit InputFile(std::string path);

  /// Returns the number of bytes read, which is less than `count` only at the end of the file.
  std::size_t read(char* bytes, std::size_t count) { return layers_.back()->read(bytes, count); }

  /// Moves to an offset in the unpacked bytes. Slow for a packed file.
  void seek(std::int64_t offset);

  /// With the member's name, if it is one.
  const std::string& path() const { return layers_.back()->name(); }
  bool isPacked() const { return layers_.size() > 1; }
  std::int64_t sizeOnDisk() const { return file_->length(); }

  /// How far reading has come, from 0 to about extent(). Equal reads give equal progress.
  std::int64_t progress() const { return gauge_->offset(); }
  std::int64_t extent() const { return gauge_->size().value_or(0); }

  /// The path of the member that lies beside this one, and whose name has `suffix` before its
  /// extension, as "A_b.mtx" does for "A.mtx". Empty if there is none.
  std::string companion(const std::string& suffix) const;

 private:
  bool unpack();
  void rejectForeignFormats();

  std::string request_;
  std::vector<std::unique_ptr<ByteStream>> layers_;  ///< each reads the one before it
  FileStream* file_ = nullptr;                       ///< the first layer
  ByteStream* gauge_ = nullptr;                      ///< the last layer whose size is known
  std::string member_;
  const std::vector<ArchiveMember>* neighbours_ = nullptr;
};

}  // namespace a2gd
