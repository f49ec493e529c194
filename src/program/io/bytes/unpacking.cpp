#include "io/bytes/unpacking.hpp"

#include <archive.h>
#include <archive_entry.h>

#include <algorithm>
#include <array>
#include <clocale>
#include <exception>

#include "io/bytes/codec.hpp"
#include "support/error.hpp"

namespace a2gd {
namespace {

using namespace std::string_view_literals;

constexpr std::array<Packing, 11> kPackings{
    {{"gzip", 0, "\x1f\x8b", false},
     {"bzip2", 4, "1AY&SY", false},
     {"bzip2", 4, "\x17rE8P\x90", false},
     {"xz", 0, "\3757zXZ\0"sv, false},
     {"zstd", 0, "\x28\xb5\x2f\xfd", false},
     {"zstd", 1, "\x2a\x4d\x18", false},  // pzstd starts with a frame to skip
     {"compress", 0, "\x1f\x9d", false},
     {"zip", 0, "PK\3\4", true},
     {"zip", 0, "PK\5\6", true},
     {"tar", 257, "ustar\0"sv, true},
     {"tar", 257, "ustar  \0"sv, true}}};

/// Data packs by 3 to 100 times. No gzip file reaches this ratio, but bzip2 can pass a million.
constexpr std::int64_t kLargestExpansion = 1100;
constexpr std::int64_t kFreeExpansion = std::int64_t{32} << 20U;

class Unpacker : public ByteStream {
 protected:
  Unpacker(std::string name, const Packing& packing, ByteStream& packed, FileStream& file)
      : ByteStream(std::move(name)), packing_(packing), packed_(packed), file_(file) {}

  virtual std::size_t unpack(char* bytes, std::size_t most) = 0;

  [[noreturn]] void failTruncated() const {
    throw Error(concat(name(), " is truncated: its ", packing_.name, " data ends early"));
  }

  [[noreturn]] void failDamaged(const char* detail) const {
    throw Error(concat(name(), " is damaged or truncated: its ", packing_.name,
                       " data cannot be read", detail ? concat(" (", detail, ')') : ""));
  }

  const Packing& packing_;
  ByteStream& packed_;
  FileStream& file_;

 private:
  std::size_t produce(char* bytes, std::size_t most) final {
    if (produced() > kFreeExpansion + kLargestExpansion * file_.offset()) {
      throw Error(concat(name(), " expands to more than ", kLargestExpansion,
                         " times its size; if that is meant, unpack it first"));
    }
    return unpack(bytes, most);
  }
};

/// Joined files are one file. libarchive would take a damaged one for the end of the data.
class JoinedStreams final : public Unpacker {
 public:
  JoinedStreams(std::unique_ptr<Codec> codec, const Packing& packing, ByteStream& packed,
                FileStream& file)
      : Unpacker(packed.name(), packing, packed, file), codec_(std::move(codec)) {}

 private:
  bool hasInput() {
    if (input_.empty()) input_ = packed_.take();
    return !input_.empty();
  }

  /// Tapes and mail leave zeros or a line end after the last stream.
  bool skipPadding() {
    bool hasPadding = false;
    while (hasInput() && (input_[0] == 0 || input_[0] == '\n' || input_[0] == '\r')) {
      input_.remove_prefix(1);
      hasPadding = true;
    }
    return hasPadding;
  }

  std::size_t unpack(char* bytes, std::size_t most) override {
    while (!ended_) {
      const bool hadInput = hasInput();
      const Codec::Progress progress =
          codec_->decode(input_, bytes, std::min<std::size_t>(most, INT32_MAX));
      if (progress.fault) failDamaged(progress.fault);
      if (progress.endsStream) {
        if (skipPadding() && hasInput()) failDamaged("other data follows a stream");
        ended_ = !hasInput();
      } else if (!hadInput && progress.bytes == 0) {
        failTruncated();
      }
      if (progress.bytes > 0) return progress.bytes;
    }
    return 0;
  }

  std::unique_ptr<Codec> codec_;
  std::string_view input_;
  bool ended_ = false;
};

/// libarchive converts names to the locale's encoding, and loses those that it cannot express.
class Utf8Locale {
 public:
  Utf8Locale() {
    static const locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    previous_ = uselocale(utf8);
  }
  Utf8Locale(const Utf8Locale&) = delete;
  Utf8Locale& operator=(const Utf8Locale&) = delete;
  ~Utf8Locale() { uselocale(previous_); }

 private:
  locale_t previous_;
};

/// The bytes of the current entry. A compressed stream is an archive of one entry.
class LibarchiveStream final : public Unpacker {
 public:
  LibarchiveStream(std::string name, const Packing& packing, ByteStream& packed, FileStream& file)
      : Unpacker(std::move(name), packing, packed, file) {
    archive* const reader = reader_.get();
    if (!reader) throw std::bad_alloc();
    if (packing.hasMembers) {
      archive_read_support_format_tar(reader);
      archive_read_support_format_zip(reader);
    } else {
      archive_read_support_filter_xz(reader);
      archive_read_support_filter_zstd(reader);
      archive_read_support_filter_compress(reader);
      archive_read_support_format_raw(reader);
      archive_read_support_format_empty(reader);
    }
    // A zip file's directory is at its end.
    if (&packed == &file && packing.hasMembers) archive_read_set_seek_callback(reader, seekFile);
    const Utf8Locale locale;
    if (archive_read_open(reader, this, nullptr, readPacked, nullptr) != ARCHIVE_OK) fail();
    if (!packing.hasMembers && archive_filter_count(reader) < 2) failTruncated();
  }

  /// Returns false after the last.
  bool nextEntry() {
    const Utf8Locale locale;
    archive_entry* entry = nullptr;
    const int status = archive_read_next_header(reader_.get(), &entry);
    ended_ = status == ARCHIVE_EOF;
    if (ended_) return false;
    if (status != ARCHIVE_OK && status != ARCHIVE_WARN) fail();
    const char* path = archive_entry_pathname(entry);
    entryName_ = path ? path : "";
    size_ =
        archive_entry_size_is_set(entry) ? std::optional(archive_entry_size(entry)) : std::nullopt;
    holdsData_ = archive_entry_filetype(entry) == AE_IFREG && size_ != 0;
    encrypted_ = archive_entry_is_encrypted(entry) != 0;
    return true;
  }

  const std::string& entryName() const { return entryName_; }
  bool holdsData() const { return holdsData_; }
  std::optional<std::int64_t> size() const override { return size_; }

 private:
  static la_ssize_t readPacked(archive*, void* stream, const void** bytes) {
    auto& self = *static_cast<LibarchiveStream*>(stream);
    try {
      const std::string_view block = self.packed_.take();
      *bytes = block.data();
      return static_cast<la_ssize_t>(block.size());
    } catch (...) {
      self.failureBelow_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  }

  static la_int64_t seekFile(archive*, void* stream, la_int64_t offset, int whence) {
    FileStream& file = static_cast<LibarchiveStream*>(stream)->file_;
    const std::int64_t base = whence == SEEK_SET   ? 0
                              : whence == SEEK_CUR ? file.offset()
                                                   : file.length();
    if (offset < -base || offset > file.length() - base) return ARCHIVE_FATAL;
    file.seek(base + offset);
    return base + offset;
  }

  std::size_t unpack(char* bytes, std::size_t most) override {
    if (ended_) return 0;
    if (encrypted_) throw Error(name() + " is encrypted; unpack it first");
    const la_ssize_t count = archive_read_data(reader_.get(), bytes, most);
    if (count < 0) fail();
    ended_ = count == 0;
    return count;
  }

  [[noreturn]] void fail() const {
    if (failureBelow_) std::rethrow_exception(failureBelow_);
    failDamaged(archive_error_string(reader_.get()));
  }

  std::unique_ptr<archive, int (*)(archive*)> reader_{archive_read_new(), archive_read_free};
  std::exception_ptr failureBelow_;
  std::string entryName_;
  std::optional<std::int64_t> size_;
  bool holdsData_ = false;
  bool encrypted_ = false;
  bool ended_ = false;
};

/// As a user would type it, and safe to print.
std::string plainMemberName(std::string name) {
  while (name.rfind("./", 0) == 0) name.erase(0, 2);
  const auto isControl = [](unsigned char c) { return c < ' ' || c == '\x7f'; };
  std::replace_if(name.begin(), name.end(), isControl, '?');
  return name;
}

}  // namespace

const Packing* packingOf(std::string_view start) {
  for (const Packing& packing : kPackings) {
    if (start.size() < packing.magicAt) continue;
    if (start.substr(packing.magicAt, packing.magic.size()) == packing.magic) return &packing;
  }
  return nullptr;
}

std::unique_ptr<ByteStream> decompress(const Packing& packing, ByteStream& packed,
                                       FileStream& file) {
  if (std::unique_ptr<Codec> codec = codecFor(packing.name)) {
    return std::make_unique<JoinedStreams>(std::move(codec), packing, packed, file);
  }
  auto stream = std::make_unique<LibarchiveStream>(packed.name(), packing, packed, file);
  stream->nextEntry();
  return stream;
}

std::vector<ArchiveMember> listMembers(const Packing& packing, ByteStream& packed,
                                       FileStream& file) {
  std::vector<ArchiveMember> members;
  LibarchiveStream stream(packed.name(), packing, packed, file);
  for (int index = 0; stream.nextEntry(); ++index) {
    if (stream.holdsData()) members.push_back({plainMemberName(stream.entryName()), index});
  }
  // The checksum of a compressed archive comes after its last member.
  if (&packed != &file) packed.skip(INT64_MAX);
  return members;
}

std::unique_ptr<ByteStream> openMember(const Packing& packing, ByteStream& packed, FileStream& file,
                                       const ArchiveMember& member) {
  auto stream =
      std::make_unique<LibarchiveStream>(packed.name() + ':' + member.name, packing, packed, file);
  for (int index = 0; index <= member.index; ++index) {
    if (!stream->nextEntry()) throw Error(packed.name() + " changed while it was being read");
  }
  return stream;
}

}  // namespace a2gd
