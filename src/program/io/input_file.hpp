// The bytes of an input file, unpacked if it is gzipped.
#pragma once

#include <cstdint>
#include <memory>
#include <string>

struct gzFile_s;

namespace a2gd {

/// Not collective. Every failure is an Error that names the file.
class InputFile {
 public:
  /// Rejects anything but a regular file, and archives other than gzip.
  explicit InputFile(std::string path);

  /// Returns the number of bytes read, which is less than `count` only at the end of the file.
  std::size_t read(char* bytes, std::size_t count);

  /// Moves to an offset in the unpacked bytes. Slow for a compressed file.
  void seek(std::int64_t offset);

  const std::string& path() const { return path_; }
  bool isCompressed() const;
  std::int64_t sizeOnDisk() const { return sizeOnDisk_; }
  /// How much of sizeOnDisk() has been consumed.
  std::int64_t offsetOnDisk() const;

 private:
  void rejectOtherArchives();

  std::string path_;
  std::unique_ptr<gzFile_s, int (*)(gzFile_s*)> file_;
  std::int64_t sizeOnDisk_ = 0;
};

}  // namespace a2gd
