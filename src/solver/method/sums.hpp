// The sums of a step. kernels/step_formula.hpp defines each once, and one all-reduce finds them
// all.
//
// dx = x+ - x and dg = grad h(x+) - grad h(x), where a memory step takes its base point for x.
// q is the subgradient of g that the step meets. |.|_M is the norm of the metric, |.|_* that of its
// inverse, and |.|_D that of its diagonal, which differs from |.|_M only under a PC.
#pragma once

namespace a2gd {

struct SegmentSums {
  double curvature = 0;        ///< <dg, dx>
  double slope = 0;            ///< <grad h(x+), dx>
  double penaltySlope = 0;     ///< <q, dx>
  double step2 = 0;            ///< |dx|_D^2
  double metricStep2 = 0;      ///< |dx|_M^2
  double gradientChange2 = 0;  ///< |dg|_*^2
  double after2 = 0;           ///< |grad h(x+) + q|_*^2
  double residual2 = 0;        ///< |r|^2, Euclidean, for the residual r at x+
  double dualResidual2 = 0;    ///< |r|_*^2
  double size2 = 0;            ///< |x+|_D^2
};

/// Of a step that also moves y.
struct MomentumSums {
  double before2 = 0;        ///< |grad h(x) + q|_*^2
  double gap2 = 0;           ///< |y+ - x+|_M^2
  double gapSlope = 0;       ///< <y - x, grad h(x)>, for MetricGap
  double gapTrialSlope = 0;  ///< <y - x, grad h(x+)>, likewise
};

struct StepSums {
  SegmentSums segment;
  MomentumSums momentum;
};

}  // namespace a2gd
