// What a command prints.
#pragma once

#include <cstdio>
#include <string>

#include "support/collective.hpp"

namespace a2gd {

/// One line of the summary on standard output, from rank 0: a topic, then its text. A line
/// that cannot be written is dropped, so that the files are still saved.
template <class... Parts>
void say(MPI_Comm comm, const char* topic, const Parts&... parts) {
  if (rankOf(comm) != 0) return;
  std::fprintf(PETSC_STDOUT, "%-11s %s\n", topic, concat(parts...).c_str());
  std::fflush(PETSC_STDOUT);
}

/// One line on standard error, from rank 0, about a result that may not be what was meant.
template <class... Parts>
void warn(MPI_Comm comm, const Parts&... parts) {
  if (rankOf(comm) == 0) std::fprintf(stderr, "a2gd: warning: %s\n", concat(parts...).c_str());
}

/// "1 rank", "2 ranks"
inline std::string counted(std::int64_t count, const std::string& one, std::string many = "") {
  if (many.empty()) many = one + 's';
  return concat(count, ' ', count == 1 ? one : many);
}

}  // namespace a2gd
