// The end of a solve that cannot go on.
#pragma once

namespace a2gd {

/// Thrown on every rank at once, and caught by the solve loop.
struct Halt {
  enum class Cause {
    evaluationLimit,
    notFiniteAtStart,
    notFinite,
    wrongGradient,
    noisyGradient,
    inexactProx,
    unbounded,
    stopRequest,
    stall
  };
  Cause cause;
};

}  // namespace a2gd
