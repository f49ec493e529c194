#include "search/noise_probe.hpp"

#include <algorithm>
#include <cmath>

namespace a2gd {

// Moves each entry by a few units in its last place, over which a smooth function cannot change,
// to see what else does. Should the function be that stiff, a shorter move shrinks the change, as
// it does not shrink noise.
bool probeNoise(Search& search) {
  constexpr double kDrowning = 0.1;  // of the residual, by the change of the gradient
  const Workspace& work = search.workspace();
  double leastChange = kDrowning * std::max(std::sqrt(work.current.dualResidual2),
                                            search.judge().progress().typicalResidual());
  for (const double shrinkage : {1e-14, 4e-16}) {
    if (!search.objective().mayEvaluate()) return false;
    Point& trial = search.iterates().takeTrial();
    A2GD_CALL(VecCopy(work.current.x, trial.x));
    A2GD_CALL(VecScale(trial.x, 1 - shrinkage));
    if (work.fusibleTerm()) work.term->enterDomain(trial.x);
    trial.value.penalty = work.current.value.penalty;
    const Segment segment = search.trials().measure();
    if (!segment.isFinite()) return false;
    search.objective().noise().learn(segment.quadraticDefect());
    const double change = std::sqrt(segment.sums().gradientChange2);
    if (!(change > leastChange)) return false;
    leastChange = change / 4;
  }
  return true;
}

}  // namespace a2gd
