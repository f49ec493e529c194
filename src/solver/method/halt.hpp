// The ways in which a solve ends, other than by TAO's own tests.
#pragma once

namespace a2gd {

enum class Ending {
  evaluationLimit,
  notFiniteAtStart,
  notFinite,
  wrongGradient,
  noisyGradient,
  kinks,
  inexactProx,
  unbounded,
  stopRequest,
  stallAtRounding,
  stall,
  // The successes:
  atGradientNoise,
  atObjectiveNoise,
  atRest,
  smallObjectiveChange,
  smallMove
};

/// Thrown on every rank at once, and caught by the solve loop.
struct Halt {
  Ending ending;
};

}  // namespace a2gd
