// The lines of a text file, as UTF-8, however it was saved.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/encoding.hpp"
#include "io/input_file.hpp"

namespace a2gd {

/// Streams an InputFile in UTF-8, UTF-16, UTF-32 or a named encoding, with LF, CRLF or CR line
/// ends. With no name, a line that is none of the first three is guessed to be Windows-1252. It
/// never communicates, so read inside collectively():
///
///     TextSource source(path);
///     source.next(header);                           // every rank sees the header
///     source.keepShare(rankOf(comm), sizeOf(comm));  // leave out to read the whole file
///     for (std::string_view line; source.next(line);) { ... source.fail("cause"); }
class TextSource {
 public:
  static constexpr std::size_t kLongestLine = std::size_t{1} << 28U;

  /// Throws if the file is missing, empty or not text.
  explicit TextSource(const std::string& path, std::string encoding = "");

  /// Cuts the unread lines into `parts` consecutive runs of about equal bytes, and keeps run number
  /// `part`, which may be empty. Call it once, after the same lines on every rank.
  void keepShare(int part, int parts);

  /// Gives the next line without its line end, valid until the next call; false after the last.
  bool next(std::string_view& line);

  /// The number in the whole file, from 1, of the latest line. Within a share, the first call
  /// counts the lines before the share, so keep it for errors.
  std::int64_t lineNumber() const;

  /// Throws "path:line: message" for the latest line.
  [[noreturn]] void fail(const std::string& message) const;

  /// A free stand-in for lineNumber(), for an error that only shows later.
  std::int64_t mark() const { return linesRead_; }
  std::int64_t lineAt(std::int64_t mark) const { return lineNumber() - linesRead_ + mark; }
  [[noreturn]] void failAt(std::int64_t mark, const std::string& message) const;

  /// The mark of the first line whose encoding was guessed.
  std::optional<std::int64_t> firstGuess() const { return firstGuess_; }

  const std::string& path() const { return file_.path(); }

  /// A lower estimate of the bytes in the share, or in the file, for reserving memory.
  std::int64_t expectedBytes() const { return expectedBytes_; }
  std::int64_t bytesRead() const { return offsetOf(unread_) - shareStart_; }

 private:
  static constexpr std::int64_t kNoLimit = std::numeric_limits<std::int64_t>::max();

  void readBlock();
  void append(std::size_t count);
  void discardBuffer();
  bool nextRaw(std::string_view& line);
  std::string_view decode(std::string_view line);
  std::int64_t offsetOf(std::size_t index) const {
    return bufferOffset_ + static_cast<std::int64_t>(index);
  }

  InputFile file_;
  std::string encoding_;
  std::optional<Utf8Converter> converter_;  ///< of the whole file
  std::string guessed_;
  std::optional<std::int64_t> firstGuess_;

  // Offsets count bytes of the unpacked text, after any conversion of the whole file.
  std::vector<char> buffer_;
  std::int64_t bufferOffset_ = 0;
  std::size_t unread_ = 0;  ///< the first byte of buffer_ not yet returned
  std::size_t filled_ = 0;
  std::int64_t asciiFrom_ = 0;  ///< from here on the buffer needs no decoding
  bool endOfFile_ = false;

  std::int64_t lastStart_ = kNoLimit;         ///< a line that starts later is the next share's
  std::int64_t shareEndProgress_ = kNoLimit;  ///< fixes lastStart_ in a file that cannot seek
  std::int64_t shareStart_ = 0;
  std::int64_t expectedBytes_ = 0;
  std::int64_t linesRead_ = 0;
  mutable std::optional<std::int64_t> linesBeforeShare_ = 0;
};

}  // namespace a2gd
