#include "method/judge.hpp"

namespace a2gd {
namespace {

constexpr int kMostProxFaults = 25;

}  // namespace

/// What keeps the solve from going on, as it seems before a closer look.
std::optional<Ending> Judge::impasse() const {
  if (check_.findsGradientWrong()) return Ending::wrongGradient;
  if (watch_.hasStalled()) return Ending::stall;
  return std::nullopt;
}

void Judge::observeProbe(bool findsNoise) {
  watch_.countProbe();
  isNoisy_ = findsNoise;
  hasProbedImpasse_ = impasse().has_value();
}

Verdict Judge::verdict(bool mayEvaluate) const {
  if (isNoisy_) return {false, Ending::noisyGradient};
  if (check_.findsNothingFinite()) return {false, Ending::notFinite};
  if (watch_.fallsWithoutBound()) return {false, Ending::unbounded};
  const std::optional<Ending> stuck = impasse();
  if (watch_.proxFaults() > (stuck ? 0 : kMostProxFaults)) return {false, Ending::inexactProx};
  if (!mayEvaluate) return {false, stuck.value_or(Ending::evaluationLimit)};
  if (stuck && hasProbedImpasse_) return {false, stuck};
  return {stuck || watch_.suspectsNoise(), {}};
}

// An uncertified residual proves nothing. Nor does |g| / |f| while f runs off to minus infinity.
bool Judge::upholdsTolerance(bool isCertified, bool dividesByObjective) const {
  return isCertified && !(dividesByObjective && watch_.isPlunging());
}

}  // namespace a2gd
