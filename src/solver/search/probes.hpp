// Evaluations close to x, made when the judge wants a closer look. They leave x where it is.
#pragma once

#include "search/search.hpp"

namespace a2gd {

/// Learns the noise of f, and returns that of the gradient over the residual; 0 if it is slight.
double probeNoise(Search& search);

struct Findings {
  std::optional<Prospect> prospect;      ///< empty if no probe could be made
  std::unique_ptr<MeasuredUnits> units;  ///< null unless they should replace the metric
};

/// At the start, it probes only if the entries of x or of the gradient differ widely.
Findings probeUnits(Search& search, bool isAtStart);

}  // namespace a2gd
