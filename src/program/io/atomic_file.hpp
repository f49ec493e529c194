// Output files that appear whole or not at all.
#pragma once

#include <fstream>
#include <string>

namespace a2gd {

/// Writes beside the destination and renames on commit(); otherwise the destination is untouched.
/// A symbolic link is followed, and a device or pipe is written directly. Not collective.
class AtomicFile {
 public:
  explicit AtomicFile(std::string path);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  ~AtomicFile();

  std::ostream& stream() { return stream_; }

  /// For writers that open the file themselves. They close it before commit().
  const std::string& temporaryPath() const { return temporary_; }

  void commit();

  /// Throws if `path` could not be written, so that a long run does not end in that error.
  static void requireWritable(const std::string& path);

  /// Removes the temporary file of the one being written, if any. For a signal handler.
  static void removeUnfinished();

 private:
  [[noreturn]] void fail() const;

  std::string path_;
  std::string destination_;
  std::string temporary_;
  std::ofstream stream_;
};

}  // namespace a2gd
