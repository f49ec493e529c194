#include "io/text_source.hpp"

#include <algorithm>
#include <cstring>

#include "support/error.hpp"

namespace a2gd {
namespace {

constexpr std::size_t kTextBlockSize = std::size_t{1} << 16U;

/// Whether every byte is ASCII and none is zero or the end-of-file mark of DOS.
bool isPlainAscii(const char* bytes, std::size_t count) {
  unsigned char unusual = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const auto byte = static_cast<signed char>(bytes[i]);
    unusual |= static_cast<unsigned char>(byte <= 0) | static_cast<unsigned char>(byte == '\x1a');
  }
  return unusual == 0;
}

/// Turns each CR that no LF follows into LF. The last byte waits until its successor is known.
void replaceLoneReturns(char* from, char* end) {
  while ((from = static_cast<char*>(std::memchr(from, '\r', end - from))) && ++from != end) {
    if (*from != '\n') from[-1] = '\n';
  }
}

}  // namespace

TextSource::TextSource(const std::string& path, std::string encoding)
    : file_(path),
      encoding_(std::move(encoding)),
      buffer_(kTextBlockSize),
      expectedBytes_(file_.sizeOnDisk()) {
  const std::size_t count = file_.read(buffer_.data(), kTextBlockSize);
  if (count == 0) throw Error(file_.path() + " is empty");
  const char* wide = detectWideEncoding({buffer_.data(), count});
  if (wide || !encoding_.empty()) converter_.emplace(wide ? wide : encoding_.c_str());
  append(count);
  if (std::memchr(buffer_.data(), 0, std::min<std::size_t>(filled_, 256))) {
    throw Error(file_.path() + " is a binary file, not text");
  }
}

void TextSource::readBlock() {
  if (lastStart_ == kNoLimit && file_.progress() >= shareEndProgress_) {
    lastStart_ = offsetOf(filled_);
  }
  if (unread_ > 0) std::memmove(buffer_.data(), buffer_.data() + unread_, filled_ - unread_);
  bufferOffset_ = offsetOf(unread_);
  filled_ -= unread_;
  unread_ = 0;
  buffer_.resize(std::max(buffer_.size(), filled_ + kTextBlockSize));
  append(file_.read(buffer_.data() + filled_, kTextBlockSize));
}

/// Takes in `count` bytes that were just read to the end of the buffer.
void TextSource::append(std::size_t count) {
  endOfFile_ = count < kTextBlockSize;
  if (converter_) {
    const std::string_view text =
        converter_->convert({buffer_.data() + filled_, count}, endOfFile_);
    if (endOfFile_ && converter_->isInsideCharacter()) {
      throw Error(path() + " is truncated: it ends inside a character");
    }
    buffer_.resize(std::max(buffer_.size(), filled_ + text.size()));
    count = text.copy(buffer_.data() + filled_, text.size());
  }
  char* const fresh = buffer_.data() + filled_;
  replaceLoneReturns(filled_ > 0 ? fresh - 1 : fresh, fresh + count);
  filled_ += count;
  if (!isPlainAscii(fresh, count)) asciiFrom_ = offsetOf(filled_);
}

void TextSource::discardBuffer() {
  bufferOffset_ = offsetOf(filled_);
  unread_ = filled_ = 0;
}

// A share runs from just after the first line end at or past its cut, to that of the next cut.
void TextSource::keepShare(int part, int parts) {
  const bool seekable = !converter_ && !file_.isPacked();
  const std::int64_t first = seekable ? offsetOf(unread_) : 0;
  const std::int64_t length = std::max<std::int64_t>(file_.extent() - first, 0);
  const auto cut = [&](int k) { return first + length / parts * k + length % parts * k / parts; };
  expectedBytes_ = std::min(length, file_.sizeOnDisk()) / parts;
  if (part + 1 < parts) (seekable ? lastStart_ : shareEndProgress_) = cut(part + 1);
  if (part == 0) return;

  if (seekable) {
    discardBuffer();
    file_.seek(bufferOffset_ = cut(part));
    endOfFile_ = false;
  } else {
    // Every rank reads the same blocks, so they agree on the block at which a cut falls.
    for (discardBuffer(); !endOfFile_ && file_.progress() < cut(part); discardBuffer()) {
      readBlock();
    }
  }
  std::string_view skipped;
  nextRaw(skipped);
  shareStart_ = offsetOf(unread_);
  linesRead_ = 0;
  linesBeforeShare_.reset();
}

bool TextSource::nextRaw(std::string_view& line) {
  std::size_t length = 0;  // searched so far
  const char* end = nullptr;
  while (!(end = static_cast<const char*>(
               std::memchr(buffer_.data() + unread_ + length, '\n', filled_ - unread_ - length)))) {
    length = filled_ - unread_;
    if (endOfFile_) break;
    if (length > kLongestLine) {
      throw Error(concat(path(), " has a line of more than ", kLongestLine >> 20U, " MiB"));
    }
    if (length > 0) --length;  // a CR there may yet become a line end
    readBlock();
  }
  const char* const start = buffer_.data() + unread_;
  if (end) length = end - start;
  if (!end && length == 0) return false;
  unread_ += end ? length + 1 : length;
  line = {start, length > 0 && start[length - 1] == '\r' ? length - 1 : length};
  ++linesRead_;
  return true;
}

bool TextSource::next(std::string_view& line) {
  const std::int64_t start = offsetOf(unread_);
  if (start > lastStart_ || !nextRaw(line)) return false;
  if (start < asciiFrom_) line = decode(line);
  return true;
}

std::string_view TextSource::decode(std::string_view line) {
  if (isPlainAscii(line.data(), line.size())) return line;
  if (line.find('\0') != std::string_view::npos) fail("binary data in a text file");
  // Joining files leaves a byte-order mark at the start of any line.
  while (line.substr(0, 3) == "\xef\xbb\xbf") line.remove_prefix(3);
  if (!line.empty() && line.back() == '\x1a') line.remove_suffix(1);
  if (!encoding_.empty() && line.find(kReplacementCharacter) != std::string_view::npos) {
    fail("this line is not valid in the encoding " + encoding_);
  }
  if (isUtf8(line)) return line;
  if (!firstGuess_) firstGuess_ = mark();
  return guessed_ = fromWindows1252(line);
}

std::int64_t TextSource::lineNumber() const {
  if (!linesBeforeShare_) {
    TextSource whole(path(), encoding_);
    std::string_view line;
    while (whole.offsetOf(whole.unread_) < shareStart_ && whole.nextRaw(line)) {
    }
    linesBeforeShare_ = whole.linesRead_;
  }
  return *linesBeforeShare_ + linesRead_;
}

void TextSource::fail(const std::string& message) const { failAt(mark(), message); }

void TextSource::failAt(std::int64_t mark, const std::string& message) const {
  throw Error::at(path(), lineAt(mark), message);
}

}  // namespace a2gd
