// A buffered stream of bytes: a file, or one layer of its packing taken off.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace a2gd {

class ByteStream {
 public:
  explicit ByteStream(std::string name) : name_(std::move(name)) {}
  ByteStream(const ByteStream&) = delete;
  ByteStream& operator=(const ByteStream&) = delete;
  virtual ~ByteStream() = default;

  /// Returns the number of bytes read, which is less than `count` only at the end.
  std::size_t read(char* bytes, std::size_t count);

  /// The next block, empty at the end. It is valid until the stream is next used.
  std::string_view peek();
  std::string_view take();

  /// Moves forward, at most to the end.
  void skip(std::int64_t count);

  const std::string& name() const { return name_; }
  std::int64_t offset() const { return produced_ - static_cast<std::int64_t>(unread_.size()); }
  /// Where it is known before the end. An archive may misstate it.
  virtual std::optional<std::int64_t> size() const { return std::nullopt; }

 protected:
  /// Gives some of the bytes from produced() on; none only at the end.
  virtual std::size_t produce(char* bytes, std::size_t most) = 0;

  std::int64_t produced() const { return produced_; }
  void restartAt(std::int64_t offset);

 private:
  std::size_t fill(char* bytes, std::size_t count);

  std::string name_;
  std::vector<char> buffer_;
  std::string_view unread_;
  std::int64_t produced_ = 0;
};

/// Owns an open file.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();

  int get() const { return number_; }
  bool isOpen() const { return number_ >= 0; }

  /// Returns false, with errno set, unless all of them were written.
  bool write(std::string_view bytes) const;

 private:
  int number_;
};

/// A regular file. It keeps an offset of its own, so several may share one open file.
class FileStream final : public ByteStream {
 public:
  FileStream(std::string name, Descriptor file);

  void seek(std::int64_t offset) { restartAt(offset); }
  std::int64_t length() const { return length_; }
  std::optional<std::int64_t> size() const override { return length_; }

  /// Differs between files, and after a change to one.
  const std::string& identity() const { return identity_; }

 private:
  std::size_t produce(char* bytes, std::size_t most) override;

  Descriptor file_;
  std::int64_t length_ = 0;
  std::string identity_;
};

}  // namespace a2gd
