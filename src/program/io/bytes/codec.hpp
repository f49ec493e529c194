// Decoders of gzip and bzip2 that say where a stream ends, and test its checksum.
#pragma once

#include <memory>
#include <string_view>

namespace a2gd {

class Codec {
 public:
  struct Progress {
    std::size_t bytes = 0;
    bool endsStream = false;  ///< the next call starts another
    const char* fault = nullptr;
  };

  Codec() = default;
  Codec(const Codec&) = delete;
  Codec& operator=(const Codec&) = delete;
  virtual ~Codec() = default;

  /// Removes what it has used from `input`.
  virtual Progress decode(std::string_view& input, char* output, unsigned room) = 0;
};

/// Null for any other format.
std::unique_ptr<Codec> codecFor(std::string_view format);

}  // namespace a2gd
