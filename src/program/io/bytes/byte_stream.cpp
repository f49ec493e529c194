#include "io/bytes/byte_stream.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "support/error.hpp"

namespace a2gd {
namespace {

constexpr std::size_t kStreamBlockSize = std::size_t{1} << 15U;

}  // namespace

std::size_t ByteStream::fill(char* bytes, std::size_t count) {
  std::size_t filled = 0;
  while (filled < count) {
    const std::size_t more = produce(bytes + filled, count - filled);
    if (more == 0) break;
    filled += more;
    produced_ += static_cast<std::int64_t>(more);
  }
  return filled;
}

std::string_view ByteStream::peek() {
  if (unread_.empty()) {
    buffer_.resize(kStreamBlockSize);
    unread_ = {buffer_.data(), fill(buffer_.data(), buffer_.size())};
  }
  return unread_;
}

std::string_view ByteStream::take() {
  peek();
  return std::exchange(unread_, {});
}

std::size_t ByteStream::read(char* bytes, std::size_t count) {
  std::size_t got = 0;
  while (got < count) {
    if (unread_.empty() && count - got >= kStreamBlockSize) {
      return got + fill(bytes + got, count - got);
    }
    const std::size_t more = peek().copy(bytes + got, count - got);
    if (more == 0) break;
    unread_.remove_prefix(more);
    got += more;
  }
  return got;
}

void ByteStream::skip(std::int64_t count) {
  while (count > 0 && !peek().empty()) {
    const std::int64_t step = std::min(count, static_cast<std::int64_t>(unread_.size()));
    unread_.remove_prefix(step);
    count -= step;
  }
}

void ByteStream::restartAt(std::int64_t offset) {
  unread_ = {};
  produced_ = offset;
}

Descriptor::~Descriptor() {
  if (isOpen()) close(number_);
}

bool Descriptor::write(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t written = ::write(number_, bytes.data(), bytes.size());
    if (written < 0) return false;
    bytes.remove_prefix(written);
  }
  return true;
}

FileStream::FileStream(std::string name, Descriptor file)
    : ByteStream(std::move(name)), file_(std::move(file)) {
  const auto unreadable = [this](const char* cause) {
    return Error(concat("cannot read ", this->name(), ": ", cause));
  };
  struct stat status {};
  if (fstat(file_.get(), &status) != 0) throw unreadable(std::strerror(errno));
  if (S_ISDIR(status.st_mode)) throw unreadable("it is a directory");
  if (!S_ISREG(status.st_mode)) throw unreadable("it is not a regular file");
  length_ = status.st_size;
  identity_ = concat(status.st_dev, ' ', status.st_ino, ' ', length_, ' ', status.st_ctime);
}

std::size_t FileStream::produce(char* bytes, std::size_t most) {
  if (produced() >= length_) return 0;
  const ssize_t count = pread(file_.get(), bytes, most, produced());
  if (count < 0) throw Error(concat("cannot read ", name(), ": ", std::strerror(errno)));
  return count;
}

}  // namespace a2gd
