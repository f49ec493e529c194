// An ending as TAO's reason, and in words.
#pragma once

#include <petsctao.h>

#include "method/halt.hpp"

namespace a2gd {

struct Outcome {
  TaoConvergedReason reason;
  const char* diagnosis;
};

Outcome outcomeOf(Ending ending);

}  // namespace a2gd
