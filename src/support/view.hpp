// Output for -tao_view.
#pragma once

#include "support/error.hpp"

namespace a2gd {

template <class... Parts>
void printLine(PetscViewer asciiViewer, const Parts&... parts) {
  A2GD_CALL(PetscViewerASCIIPrintf(asciiViewer, "%s\n", concat(parts...).c_str()));
}

}  // namespace a2gd
