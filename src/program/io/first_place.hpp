// Where in a file, which the ranks read in shares, something first occurs.
#pragma once

#include "io/text_source.hpp"
#include "support/collective.hpp"

namespace a2gd {

/// "path:line" for the earliest of the ranks' marks; nothing if none has one. Collective.
inline std::optional<std::string> firstPlace(MPI_Comm comm, const TextSource& source,
                                             std::optional<std::int64_t> mark) {
  constexpr std::int64_t kNowhere = std::numeric_limits<std::int64_t>::max();
  std::int64_t line = kNowhere;
  collectively(comm, [&] { line = mark ? source.lineAt(*mark) : kNowhere; });
  line = allReduce(comm, line, MPI_MIN);
  return line == kNowhere ? std::nullopt : std::optional(concat(source.path(), ':', line));
}

}  // namespace a2gd
