#include "search/memory_steps.hpp"

#include <algorithm>
#include <cmath>

namespace a2gd {
namespace {

constexpr double kSufficientDecrease = 1e-4;
// Bounds on a segment's departure from a quadratic, relative to its curvature.
constexpr double kNearlyQuadratic = 0.01;
constexpr double kExactlyQuadratic = 1e-7;
constexpr double kLongestShift = 10;
constexpr int kTrialsPerStep = 3;
constexpr int kLongestPause = 32;

Combination scaled(Combination move, double factor) {
  for (double& entry : move.step) entry *= factor;
  for (double& entry : move.change) entry *= factor;
  move.descent *= factor;
  return move;
}

/// The minimiser of the parabola through the segment, as a fraction of it, within safe limits.
double backtrackingFactor(const Segment& segment) {
  const double slope = segment.initialSlope();
  if (!segment.isFinite() || slope >= 0) return 0.1;
  return std::clamp(-slope / (2 * (segment.objectiveChange() - slope)), 0.01, 0.5);
}

}  // namespace

MemorySteps::MemorySteps(Search& search, int capacity)
    : capacity_(capacity),
      pairs_(search.workspace(), capacity),
      budget_(std::sqrt(search.current().dualResidual2)),
      isQuadratic_(!search.isComposite()) {
  if (!isQuadratic_) pairs_.learnDiagonal(search.workspace());
}

// After exact line searches on a quadratic, the older pairs have no part in the direction.
int MemorySteps::pairsToKeep() const {
  return isQuadratic_ ? 0 : std::min(pairs_.size(), capacity_ - 1);
}

bool MemorySteps::interpolates(const Search& search, const Segment& segment) const {
  return !search.isComposite() && segment.isConvex() &&
         segment.quadraticDefect() <= kNearlyQuadratic * segment.sums().curvature;
}

std::optional<Segment> MemorySteps::tryStep(Search& search, double lipschitz) {
  if (pause_ > 0 || productsAreStale_ || !budget_.allowsStep()) return std::nullopt;
  const int newest = table_.size() - 1;
  const Combination direction =
      table_.direction(newest < 0 ? 1 / lipschitz : table_.newestScale(), shift_);

  for (int trial = 0; trial < kTrialsPerStep && budget_.allowsStep(); ++trial) {
    budget_.spend();
    Combination move;
    const Segment segment = search.tryStep([&](double fraction) {
      length_ *= fraction;
      shift_ *= fraction;
      baseChange_ *= fraction;
      move = scaled(direction, length_);
      if (newest >= 0) move.step[newest] += shift_;
      return Step{nullptr, &move, pairs(), shift_, baseChange_, length_};
    });
    if (segment.isFinite() && segment.initialSlope() < 0) {
      // Overshooting the base point is no loss if interpolation will undo it.
      const double credit = interpolates(search, segment) ? baseChange_ : 0;
      if (segment.objectiveChange() + credit <= kSufficientDecrease * segment.initialSlope()) {
        keep(search, segment);
        return segment;
      }
    }
    ++search.statistics().memory_failures;
    length_ *= backtrackingFactor(segment);
  }
  length_ = 1;
  pause_ = nextPause_;
  nextPause_ = std::min(2 * nextPause_, kLongestPause);
  return std::nullopt;
}

void MemorySteps::record(Search& search, const Segment& segment, double objectiveChange) {
  const bool append = !segment.isFlat() && pairs_.candidateProducts().stepChange > 0 &&
                      pairs_.candidateProducts().changeChange > 0;
  pairs_.advance(table_, append);
  if (!append || segment.quadraticDefect() > kExactlyQuadratic * segment.sums().curvature) {
    if (std::exchange(isQuadratic_, false)) pairs_.learnDiagonal(search.workspace());
  }
  budget_.observe(objectiveChange, segment.leastLipschitz(),
                  std::sqrt(segment.sums().dualResidual2));
  shift_ = baseChange_ = 0;
}

void MemorySteps::keep(Search& search, const Segment& segment) {
  record(search, segment, baseChange_ + segment.objectiveChange());
  const SegmentSums& sums = segment.sums();
  length_ = segment.isConvex() ? 1 : 4 * length_;
  if (interpolates(search, segment)) {
    const double toMinimiser = -sums.slope / sums.curvature;
    shift_ = isQuadratic_ ? toMinimiser : std::min(toMinimiser, kLongestShift);
    baseChange_ = shift_ * (sums.slope + shift_ * sums.curvature / 2);
  }
  nextPause_ = std::max(1, nextPause_ / 2);
  search.acceptPoint(segment);
  ++search.statistics().memory_steps;
}

void MemorySteps::observeAcceleratedStep(Search& search, const Segment& segment, bool movesX) {
  budget_.countAcceleratedStep();
  pause_ = std::max(0, pause_ - 1);
  shift_ = baseChange_ = 0;
  if (!movesX) return;
  record(search, segment, segment.objectiveChange());
  productsAreStale_ = false;
}

void MemorySteps::relocate(const Search& search) {
  budget_ = MemoryBudget(std::sqrt(search.current().dualResidual2));
  productsAreStale_ = table_.size() > 0;
  shift_ = baseChange_ = 0;
  length_ = 1;
  pause_ = 0;
}

void MemorySteps::forgetPairs(Search& search) {
  table_.keepNewest(0);
  pairs_.clear();
  if (!isQuadratic_) pairs_.learnDiagonal(search.workspace());
  relocate(search);
}

}  // namespace a2gd
