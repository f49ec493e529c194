// A hash that is the same on every machine, for files.
#pragma once

#include <cstdint>
#include <string_view>

namespace a2gd {

/// FNV-1a of 64 bits, over text that comes in pieces.
class Hash {
 public:
  Hash& add(std::string_view text) {
    for (const char letter : text)
      bits_ = (bits_ ^ static_cast<unsigned char>(letter)) * 0x100000001b3U;
    return *this;
  }
  std::uint64_t bits() const { return bits_; }

 private:
  std::uint64_t bits_ = 0xcbf29ce484222325U;
};

/// Cut to 52 bits, so that a double holds it.
inline std::uint64_t hashOf(std::string_view text) { return Hash().add(text).bits() >> 12U; }

}  // namespace a2gd
