#include "geometry/geometry.hpp"

#include <algorithm>
#include <cmath>

namespace a2gd {
namespace {

constexpr double kProbeFraction = 1e-3;

}  // namespace

bool Geometry::fit(Vec model, const Setup& setup, const Term* term, bool hasMemory,
                   bool keepsVectors) {
  setup_ = setup;
  const bool isSeparable = !term || term->separable();
  if (!setup.source && !isSeparable && term->takesMetric()) setup_.source = setup.diagonalSource;
  symmetry_ = {};
  const bool dropsFound = found_ && !(keepsVectors && isSeparable && hasMemory && !setup_.source);
  if (dropsFound) found_.reset();
  if (!found_) pcStep2_ = pcScale_ = 0;
  takesUnits_ = setup.measuresUnits && !setup_.source && (!term || term->takesMetric());
  const bool dropsUnits = units_ && !(keepsVectors && takesUnits_);
  if (dropsUnits) units_.reset();
  if (!keepsVectors) {
    inverseDiagonal_.reset();
    learnt_.reset();
  }
  const bool isDiagonal = source() && source()->isDiagonal() && (term || !source()->hasNullSpace());
  // Beside a g, a PC serves memory steps alone, and the other steps take its matrix's diagonal.
  appliesPc_ = source() && !isDiagonal && (hasMemory || !term);
  return provide(inverseDiagonal_, source() != nullptr, model) || dropsUnits || dropsFound;
}

Preconditioner* Geometry::preconditioner() const {
  if (found_) return &found_->preconditioner();
  return appliesPc_ ? source()->preconditioner() : nullptr;
}

void Geometry::setFound(std::unique_ptr<FoundMetric> found) {
  found_ = std::move(found);
  if (learnt_) learnt_->forgetLesson();
  if (!found_) pcStep2_ = pcScale_ = 0;
}

double Geometry::pcScale() const {
  return (found_ ? found_->isHessian() : source()->hessianPoint() != nullptr) ? 1 : pcScale_;
}

// Springs that give way by a part of the last step let a region of contact shrink as fast as x
// moves.
Contact::Softness Geometry::softness(double unknowns) const {
  constexpr double kOfLastStep = 0.1, kOfSize = 0.3;
  const double move = pcStep2_ > 0 ? kOfLastStep * std::sqrt(pcStep2_) : kOfSize * length();
  return {pcScale() > 0 ? move / std::sqrt(unknowns) : 0, inverseDiagonal_, pcScale()};
}

void Geometry::observePcStep(const SegmentSums& sums, double scale) {
  pcStep2_ = sums.step2;
  pcScale_ = scale;
}

void Geometry::adoptUnits(std::unique_ptr<MeasuredUnits> units) {
  units_ = std::move(units);
  inverseDiagonal_ = Owned<Vec>::share(units_->squaredUnits());
  learnt_.reset();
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
  if (preconditioner()) return nullptr;
  return learnt_ && learnt_->inUse() ? learnt_->inUse() : inverseDiagonal();
}

/// Sets the first lengths, and returns the first reach.
Distance Geometry::planFromSize(const SegmentSums& sums, double unknowns) {
  // Short enough to stay in the basin of the start, even if one entry takes the whole step.
  constexpr double kFirstFraction = 0.01;
  const double size = std::sqrt(sums.size2), residual = std::sqrt(sums.dualResidual2);
  probeLength_ = kProbeFraction * size / residual;
  firstLength_ = source() ? source()->newtonLength() : 0;
  if (firstLength_ > 0) return {hasUnits() ? size / 10 : size, kInfinity};
  // A PC spreads the step over the entries.
  const double move = kFirstFraction * (appliesPc_ ? size : std::sqrt(sums.size2 / unknowns));
  firstLength_ = move / residual;
  return {1.1 * move, kInfinity};
}

/// The same at zeros, which have no length. So it guesses that the unknowns are of the order of 1.
Distance Geometry::planFromZeros(const SegmentSums& sums, double objective, double unknowns) {
  const double unitLength = std::sqrt(sums.residual2) / sums.dualResidual2;
  // Only the paper's probe leans on the objective, which an offset would change.
  const double toZero = setup_.growsSteps ? 0 : std::abs(objective) / sums.dualResidual2;
  probeLength_ = kProbeFraction * (toZero > 0 ? std::min(unitLength, toZero) : unitLength);
  if (hasUnits()) {
    firstLength_ = units_->newtonLength();
    probeLength_ = kProbeFraction * firstLength_;
    return {1.1 * firstLength_ * std::sqrt(sums.dualResidual2), kInfinity};
  }
  firstLength_ = source() ? 1 : unitLength;
  const double longest = 5 * std::sqrt(unknowns);
  return {source() ? kInfinity : longest, longest};
}

void Geometry::beginAt(const SegmentSums& sums, double objective, double unknowns,
                       bool keepsReach) {
  const Distance reach =
      sums.size2 > 0 ? planFromSize(sums, unknowns) : planFromZeros(sums, objective, unknowns);
  if (!std::isfinite(probeLength_)) probeLength_ = firstLength_ = 1;
  firstMove_ = std::min(firstLength_ * std::sqrt(sums.dualResidual2), reach.inGeometry);
  if (!keepsReach) {
    reach_ = setup_.growsSteps ? Reach(reach) : Reach();
    size2_ = sums.size2;
  }
  reach_.setLongest(setup_.longestStep);
}

void Geometry::observeMove(const SegmentSums& sums) {
  size2_ = std::max(size2_, sums.size2);
  reach_.release();
}

double Geometry::dualNorm(Vec gradient) const {
  double square = 0;
  Sweep sweep(gradient);
  sweep.forEachPart([&] {
    sweep.sum(square, [g = sweep.read(gradient), d = sweep.readOrOnes(inverseDiagonal_)](auto at) {
      return dot(at(g), at(d) * at(g));
    });
  });
  return std::sqrt(allReduce(sweep.comm(), square));
}

void Geometry::persist(Archive& archive, Vec model) {
  gap_.persist(archive);
  archive("pc_step2", pcStep2_)("pc_scale", pcScale_);
  bool isMeasured = hasUnits();
  archive("size2", size2_)("first_move", firstMove_)("has_units", isMeasured).part("reach", reach_);
  if (isMeasured && !hasUnits()) adoptUnits(std::make_unique<MeasuredUnits>(duplicate(model), 0));
  if (source()) archive.part("metric", *source(), model);
}

}  // namespace a2gd
