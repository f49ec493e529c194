#include "io/bytes/codec.hpp"

#include <bzlib.h>
#include <zlib.h>

namespace a2gd {
namespace {

/// Both libraries name these members alike.
template <class Stream, class Run>
int advance(Stream& stream, Run run, std::string_view& input, char* output, unsigned room) {
  stream.next_in = reinterpret_cast<decltype(stream.next_in)>(const_cast<char*>(input.data()));
  stream.avail_in = input.size();
  stream.next_out = reinterpret_cast<decltype(stream.next_out)>(output);
  stream.avail_out = room;
  const int status = run(&stream);
  input.remove_prefix(input.size() - stream.avail_in);
  return status;
}

class GzipCodec final : public Codec {
 public:
  GzipCodec() {
    constexpr int kWithGzipHeader = 16;
    if (inflateInit2(&stream_, MAX_WBITS + kWithGzipHeader) != Z_OK) throw std::bad_alloc();
  }
  ~GzipCodec() override { inflateEnd(&stream_); }

  Progress decode(std::string_view& input, char* output, unsigned room) override {
    const int status = advance(
        stream_, [](z_stream* stream) { return inflate(stream, Z_NO_FLUSH); }, input, output, room);
    Progress progress{room - stream_.avail_out, status == Z_STREAM_END};
    if (progress.endsStream) {
      inflateReset(&stream_);
    } else if (status != Z_OK && status != Z_BUF_ERROR) {
      progress.fault = stream_.msg ? stream_.msg : zError(status);
    }
    return progress;
  }

 private:
  z_stream stream_{};
};

class Bzip2Codec final : public Codec {
 public:
  Bzip2Codec() { begin(); }
  ~Bzip2Codec() override { BZ2_bzDecompressEnd(&stream_); }

  Progress decode(std::string_view& input, char* output, unsigned room) override {
    const int status = advance(stream_, BZ2_bzDecompress, input, output, room);
    Progress progress{room - stream_.avail_out, status == BZ_STREAM_END};
    if (status == BZ_MEM_ERROR) throw std::bad_alloc();
    if (progress.endsStream) {
      BZ2_bzDecompressEnd(&stream_);
      begin();
    } else if (status != BZ_OK) {
      progress.fault = status == BZ_DATA_ERROR_MAGIC ? "incorrect header" : "incorrect data";
    }
    return progress;
  }

 private:
  void begin() {
    if (BZ2_bzDecompressInit(&stream_, 0, 0) != BZ_OK) throw std::bad_alloc();
  }

  bz_stream stream_{};
};

}  // namespace

std::unique_ptr<Codec> codecFor(std::string_view format) {
  if (format == "gzip") return std::make_unique<GzipCodec>();
  return format == "bzip2" ? std::make_unique<Bzip2Codec>() : nullptr;
}

}  // namespace a2gd
