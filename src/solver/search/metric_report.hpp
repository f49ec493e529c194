// What a solve has found in its search for a metric.
#pragma once

#include <a2gd/a2gd.h>

#include <string>

namespace a2gd {

struct MetricReport {
  /// One line for -tao_view.
  std::string describe() const;

  TaoA2GDMetricOrigin origin = TAO_A2GD_ORIGIN_NONE;  ///< of the last metric
  std::string pc;
  PetscInt foundAfter = 0;    ///< evaluations, for the first metric of that origin
  PetscInt droppedAfter = 0;  ///< 0 while it is in use
  PetscInt probes = 0;        ///< evaluations, fruitless ones included
  PetscInt builds = 0;        ///< of a PC
  bool isDense = false;
};

}  // namespace a2gd
