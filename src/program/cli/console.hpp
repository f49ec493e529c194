// What a command prints.
#pragma once

#include <string>

#include "support/error.hpp"

namespace a2gd {

/// One line of the summary on standard output, from rank 0: a topic, then its text.
template <class... Parts>
void say(MPI_Comm comm, const char* topic, const Parts&... parts) {
  A2GD_CALL(PetscPrintf(comm, "%-11s %s\n", topic, concat(parts...).c_str()));
}

/// "1 rank", "2 ranks"
inline std::string counted(std::int64_t count, const std::string& one, std::string many = "") {
  if (many.empty()) many = one + 's';
  return concat(count, ' ', count == 1 ? one : many);
}

}  // namespace a2gd
