// A hash that is the same on every machine, for files.
#pragma once

#include <cstdint>
#include <string_view>

namespace a2gd {

/// FNV-1a, cut to 52 bits so that a double holds it.
inline std::uint64_t hashOf(std::string_view text) {
  std::uint64_t hash = 0xcbf29ce484222325U;
  for (const char letter : text)
    hash = (hash ^ static_cast<unsigned char>(letter)) * 0x100000001b3U;
  return hash >> 12U;
}

}  // namespace a2gd
