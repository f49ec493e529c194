// Streams that take one layer of compression or archiving off another stream.
#pragma once

#include <memory>

#include "io/bytes/byte_stream.hpp"

namespace a2gd {

/// A format that holds other bytes.
struct Packing {
  const char* name;
  std::size_t magicAt;
  std::string_view magic;
  bool hasMembers;
};

/// The packing of a stream that starts so; null if it has none.
const Packing* packingOf(std::string_view start);

struct ArchiveMember {
  std::string name;
  int index;  ///< among all the archive's entries
};

// Below, `file` is the stream at the bottom, which may be `packed` itself. Both must outlive the
// result, which throws if it is truncated, damaged or out of all proportion to the file.

std::unique_ptr<ByteStream> decompress(const Packing& packing, ByteStream& packed,
                                       FileStream& file);

/// The regular files that are not empty. Uses up `packed`.
std::vector<ArchiveMember> listMembers(const Packing& packing, ByteStream& packed,
                                       FileStream& file);

/// Its name is "archive:member".
std::unique_ptr<ByteStream> openMember(const Packing& packing, ByteStream& packed, FileStream& file,
                                       const ArchiveMember& member);

}  // namespace a2gd
