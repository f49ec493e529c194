// The counts of a solve.
#pragma once

#include "search/metric_report.hpp"

namespace a2gd {

/// The public struct keeps its size, so later counts stand beside it.
struct Statistics : TaoA2GDStatistics {
  Statistics() : TaoA2GDStatistics{} {}

  struct {
    PetscInt gradient = 0;     ///< with no momentum, as in the warm-up
    PetscInt accelerated = 0;  ///< rejected ones included
  } steps;
  MetricReport metric;
  double stepMultiple = 1;  ///< of its first direction, that the last step took
};

}  // namespace a2gd
