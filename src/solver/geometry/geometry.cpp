#include "geometry/geometry.hpp"

#include <algorithm>
#include <cmath>

namespace a2gd {

bool Geometry::fit(Vec model, const Setup& setup, const Term* term, bool hasMemory,
                   bool keepsVectors) {
  setup_ = setup;
  symmetry_ = {};
  if (!keepsVectors) inverseDiagonal_.reset();
  const bool isDiagonal = source() && source()->isDiagonal() && (term || !source()->hasNullSpace());
  // Beside a g, a PC serves memory steps alone, and the other steps take its matrix's diagonal.
  appliesPc_ = source() && !isDiagonal && (hasMemory || !term);
  return provide(inverseDiagonal_, isDiagonal || (source() && term), model);
}

void Geometry::requirePositive(const SegmentSums& sums) const {
  constexpr double kRounding = 1e-6;
  if (!source() || !std::isfinite(sums.residual2 + sums.dualResidual2)) return;
  const bool pointsUphill = sums.residual2 > 0 && !(sums.dualResidual2 > 0);
  if (pointsUphill || sums.gradientChange2 < -kRounding * sums.after2) {
    rejectIndefiniteMetric("g' M^-1 g is not positive for some vector g");
  }
}

void Geometry::startLearning(Vec model, int hold) {
  if (!appliesPc_) learnt_.emplace(model, inverseDiagonal_, hold);
}

Vec Geometry::firstDiagonal() const {
  if (learnt_ && learnt_->inUse()) return learnt_->inUse();
  return appliesPc_ ? nullptr : inverseDiagonal();
}

void Geometry::beginAt(const SegmentSums& sums, double objective, double unknowns,
                       bool keepsReach) {
  constexpr double kProbeFraction = 1e-3;
  const double size = std::sqrt(sums.size2);
  if (!keepsReach) reach_ = Reach(setup_.growsSteps, unknowns, size);
  reach_.setLongest(setup_.longestStep);
  // Both lengths scale as 1 / f. The first moves x by its own size, the second would take f to 0.
  const double bySize = (size > 0 ? size : 1) * std::sqrt(sums.residual2) / sums.dualResidual2;
  const double byValue = std::abs(objective) / sums.dualResidual2;
  probeLength_ = kProbeFraction * (size == 0 && byValue > 0 ? std::min(bySize, byValue) : bySize);
  firstLength_ = byValue > 1e-8 * bySize ? std::min(bySize, 2 * byValue) : bySize;
  if (source()) firstLength_ = 1;  // as for a Hessian
  if (!std::isfinite(probeLength_)) probeLength_ = firstLength_ = 1;
}

void Geometry::persist(Archive& archive, Vec model) {
  gap_.persist(archive);
  archive.part("reach", reach_);
  if (source()) archive.part("metric", *source(), model);
}

}  // namespace a2gd
