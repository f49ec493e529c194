#include "search/metric_report.hpp"

#include <array>

#include "support/error.hpp"

namespace a2gd {

std::string MetricReport::describe() const {
  static constexpr std::array kOrigins{"nothing",
                                       "the matrix that was given",
                                       "the application's Hessian",
                                       "differences on the pattern that was given",
                                       "differences on the pattern of the DM",
                                       "differences on a pattern found by probing",
                                       "the diagonal alone"};
  std::string text = kOrigins.at(origin);
  if (origin != TAO_A2GD_ORIGIN_NONE) text += concat(", after ", foundAfter, " evaluations");
  if (builds > 0) text += concat("; PC ", pc, ", set-ups ", builds);
  if (droppedAfter > 0) text += concat("; dropped after ", droppedAfter, " evaluations");
  if (isDense) text += "; the Hessian is dense";
  return concat(text, "; probes ", probes);
}

}  // namespace a2gd
