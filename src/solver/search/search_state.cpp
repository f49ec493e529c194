// The search's part of a checkpoint.
#include <cmath>

#include "search/search.hpp"

namespace a2gd {

double Search::departureFrom(Archive& archive, double gradientScale) {
  const Point& point = work_.current;
  Value saved;
  double first = 0;
  archive("smooth", saved.smooth)("penalty", saved.penalty)("first_objective", first);
  const double scale = std::abs(saved.smooth) + std::abs(saved.penalty) + std::abs(first);
  const auto relative = [](double difference, double size) {
    return difference == 0 ? 0 : std::isnan(difference) ? kInfinity : std::abs(difference) / size;
  };
  const auto departure = [&](const std::string& name, Vec fresh) {
    if (!archive.has(name + ".offset")) return kInfinity;
    archive.vec(name, work_.trial.gradient);
    A2GD_CALL(VecAXPY(work_.trial.gradient, -1, fresh));
    return relative(norm2(work_.trial.gradient), std::max(gradientScale, norm2(fresh)));
  };
  return std::max({relative(point.value.smooth - saved.smooth, scale),
                   relative(point.value.penalty - saved.penalty, scale),
                   departure("gradient", point.gradient),
                   work_.fusibleTerm() ? departure("residual", point.residual) : 0});
}

void Search::persist(Archive& archive) {
  Point& point = work_.current;
  double first = watch_.firstObjective();
  archive("smooth", point.value.smooth)("penalty", point.value.penalty)("first_objective", first);
  archive("dual_residual2", point.dualResidual2)("residual_norm", point.residualNorm);
  archive("mapping_length", mappingLength_)("gap_length", gapLength_);
  archive.part("gap", gap_).part("reach", reach_).part("screen", screen_).part("watch", watch_);
  archive.part("prox", proxAccuracy_);
  archive.vec("x", point.x).vec("y", work_.y).vec("gradient", point.gradient);
  archive.vec("subgradient", point.subgradient);
  if (hasMetric()) archive.part("metric", *setup_.metric, point.x);
  if (archive.isReading() && hasMetric()) {
    // Applications compute the Hessian from what the last evaluation left behind.
    if (Vec origin = setup_.metric->hessianPoint()) {
      A2GD_CALL(VecCopy(origin, work_.trial.x));
      evaluateAt(work_.trial);
      setup_.metric->recomputeHessian(work_.trial.x);
    }
    buildMetric();
  }
  archive.vec("residual", point.residual);
}

}  // namespace a2gd
