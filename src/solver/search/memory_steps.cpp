#include "search/memory_steps.hpp"

#include <algorithm>
#include <cmath>

namespace a2gd {
namespace {

constexpr double kSufficientDecrease = 1e-4;
// Bounds on a chord's departure from a parabola, relative to its curvature.
constexpr double kRough = 0.01;
constexpr double kInterpolable = 0.002;
constexpr double kCalm = 0.001;
constexpr double kExact = 1e-7;
constexpr int kCalmStepsBeforeRestart = 10;
constexpr double kLongestShift = 10;
constexpr int kTrialsPerStep = 5;
constexpr int kLongestPause = 32;

Combination scaled(Combination move, double factor) {
  for (double& entry : move.step) entry *= factor;
  for (double& entry : move.change) entry *= factor;
  move.descent *= factor;
  return move;
}

bool interpolates(const Chord& chord) { return chord.isParabola(kInterpolable); }

/// Whether the first matrix is a PC's, while lengths and residuals are measured in another metric.
bool hasPcAside(Search& search) {
  return search.current().descent && !search.workspace().hasPcMetric();
}

}  // namespace

MemorySteps::MemorySteps(Search& search, const MemoryPlan& plan)
    : plan_(plan),
      pairs_(search.workspace(), search.geometry(), plan, search.trials().isFused()),
      budget_(std::sqrt(search.current().dualResidual2)),
      isQuadratic_(!search.isComposite()) {
  if (!isQuadratic_) pairs_.grow(search.workspace());
  remeasure(search);
}

Chord MemorySteps::chordOf(const Segment& segment) const {
  const CandidateProducts& products = pairs_.candidateProducts();
  return {products.residual.step, products.curvature, segment.measuredChange(), segment.noise()};
}

/// The second-order part of the change of f up to the base point. Beside a g, that point may lie
/// beyond a bound or a kink, so it is taken for a minimiser; the exact value costs evaluations
/// there.
double MemorySteps::bendToBase(const Search& search) const {
  if (shift_ == 0 || search.isComposite()) return -baseChange_;
  return shift_ * shift_ * table_.newestCurvature() / 2;
}

Segment MemorySteps::tryMove(Search& search, double scale) {
  const int newest = table_.size() - 1;
  Combination move;
  return search.tryStep([&](double fraction) {
    length_ = std::min(fraction * length_, search.longestMultiple());
    baseChange_ = fraction * (baseChange_ - (1 - fraction) * bendToBase(search));
    shift_ *= fraction;
    isCutShort_ |= fraction < 1 && shift_ != 0;
    move = scaled(restarts_ ? table_.descent(scale, shift_) : table_.direction(scale, shift_),
                  length_);
    if (newest >= 0) move.step[newest] += shift_;
    // The fall that the model expects over the residual: the step's length, were it straight down.
    const double residual2 = search.current().dualResidual2;
    const double fall = table_.expectedFall(move) -
                        move.descent * (hasPcAside(search) ? table_.descent2() : residual2);
    return Step{nullptr, &move, &pairs_, shift_, baseChange_, std::abs(fall) / std::sqrt(residual2),
                lifts_};
  });
}

/// For a step with no pairs. A PC of unknown scale is to gain what a gradient step would.
double MemorySteps::firstScale(Search& search, double lipschitz) const {
  if (!hasPcAside(search) || pcPointsUphill(search)) return 1 / lipschitz;
  const double known = search.geometry().pcScale();
  return known > 0 ? known : search.current().dualResidual2 / table_.descent2() / lipschitz;
}

bool MemorySteps::pcPointsUphill(Search& search) const {
  return hasPcAside(search) && !(table_.descent2() > 0);
}

std::optional<Segment> MemorySteps::tryStep(Search& search, double lipschitz) {
  if (search.trials().fitResidualTo(lipschitz)) remeasure(search);
  if (pause_ > 0 || !budget_.allowsStep()) return std::nullopt;
  const double scale = table_.size() > 0 ? table_.newestScale() : firstScale(search, lipschitz);
  lifts_ = true;
  double multiple = std::min(1.0, search.longestMultiple());
  for (int trial = 0; trial < kTrialsPerStep && budget_.allowsStep(); ++trial) {
    const Segment segment = tryMove(search, scale);
    budget_.spend();
    const Chord chord = chordOf(segment);
    // Overshooting the base point is no loss if interpolation will undo it.
    const double change = chord.change() + (interpolates(chord) ? baseChange_ : 0);
    if (segment.isFinite() && chord.initialSlope() < 0 &&
        change <= kSufficientDecrease * chord.initialSlope()) {
      search.statistics().stepMultiple = multiple;
      keep(search, segment, chord);
      return segment;
    }
    ++search.statistics().memory_failures;
    // Lifting an entry against its multiplier stays uphill, however short the step.
    if (shift_ == 0 && !(segment.initialSlope() < 0)) lifts_ = false;
    const double fraction = segment.isFinite() ? chord.backtrack() : 0.1;
    length_ *= fraction;
    if (table_.size() > 0) multiple *= fraction;
    if (trial > 0) dropBase();
  }
  pairs_.keepNewest(table_, 0);
  dropBase();
  length_ = 1;
  pause_ = nextPause_;
  nextPause_ = std::min(2 * nextPause_, kLongestPause);
  return std::nullopt;
}

/// A step that has gone no further than its base point measures only rounding errors: those of x,
/// or those of the way to that point.
bool MemorySteps::isNull(const Segment& segment) const {
  return shift_ != 0 && (segment.sums().step2 < 1e-30 * segment.sums().size2 ||
                         std::abs(pairs_.candidateProducts().curvature) < -1e-26 * baseChange_);
}

/// Returns whether the candidate has joined the pairs.
bool MemorySteps::record(Search& search, const Segment& segment, const Chord& chord) {
  const CandidateProducts& products = pairs_.candidateProducts();
  const bool append = !isNull(segment) && products.curvature > 0 && products.change2 > 0 &&
                      (!segment.isFlat() || search.isComposite());
  pairs_.advance(table_, append);
  if (append && !interpolates(chord)) table_.scaleNewestCurvature(chord.finalCurvatureRatio());
  if (std::exchange(restarts_, false)) pairs_.keepNewest(table_, append ? 1 : 0);
  if (isQuadratic_ && !(append && chord.isParabola(kExact))) {
    isQuadratic_ = false;
    pairs_.grow(search.workspace());
  }
  budget_.observe(baseChange_ + chord.change(), segment.leastLipschitz(),
                  std::sqrt(segment.sums().dualResidual2));
  dropBase();
  return append;
}

void MemorySteps::keep(Search& search, const Segment& segment, const Chord& chord) {
  // Beside a g, the gradient at a base point is not known.
  if (shift_ == 0 || !search.isComposite()) drift_ = segment.curvatureDrift();
  const bool wasNull = isNull(segment);
  const bool hasJoined = record(search, segment, chord);
  length_ = hasJoined || wasNull ? 1 : (segment.isFlat() ? 10 : 4) * length_;
  if (hasJoined && interpolates(chord)) {
    shift_ =
        isQuadratic_ ? chord.shiftToMinimiser() : std::min(chord.shiftToMinimiser(), kLongestShift);
    baseChange_ = chord.changeAfter(shift_);
  }
  // Conjugate gradients never recover from a step that started short of the minimiser.
  restarts_ = std::exchange(isCutShort_, false) && isQuadratic_;
  if (hasJoined && plan_.isLarge && !search.current().descent) watchForCalm(chord);
  if (hasJoined && search.current().descent)
    search.geometry().observePcStep(segment.sums(), table_.newestScale());
  nextPause_ = std::max(1, nextPause_ / 2);
  search.acceptPoint(segment);
  ++search.statistics().memory_steps;
}

// Conjugate gradients that began on another function never recover their rate on the quadratic that
// it ends as: they settle into a heavy ball with too little friction. So they start again there.
void MemorySteps::watchForCalm(const Chord& chord) {
  if (!chord.isParabola(kRough)) {
    calmSteps_ = 0;
  } else if (calmSteps_ >= 0) {
    calmSteps_ = chord.isParabola(kCalm) ? calmSteps_ + 1 : 0;
  }
  if (calmSteps_ < kCalmStepsBeforeRestart) return;
  calmSteps_ = -1;
  restarts_ = true;
}

void MemorySteps::observeAcceleratedStep(Search& search, const Segment& segment, bool movesX) {
  budget_.countAcceleratedStep();
  pause_ = std::max(0, pause_ - 1);
  dropBase();
  if (movesX) record(search, segment, chordOf(segment));
}

/// Finds the pairs' products with a residual that has changed without a step.
void MemorySteps::remeasure(Search& search) {
  dropBase();
  if (pairs_.size() == 0 && !hasPcAside(search)) return;
  search.trials().measureCurrent(&pairs_);
  pairs_.advance(table_, false);
}

void MemorySteps::relocate(Search& search) {
  budget_ = MemoryBudget(std::sqrt(search.current().dualResidual2));
  length_ = 1;
  pause_ = 0;
  remeasure(search);
}

void MemorySteps::forgetPairs(Search& search) {
  pairs_.keepNewest(table_, 0);
  if (!isQuadratic_) pairs_.grow(search.workspace());  // for the diagonal
  relocate(search);
}

void MemorySteps::takeNewPc(Search& search) {
  pairs_.keepNewest(table_, 0);
  search.trials().complete(search.workspace().current);
  losePc(search);
}

void MemorySteps::losePc(Search& search) {
  pairs_.fitFirstMatrix(search.workspace());
  search.geometry().reach().forgetForecast();
  length_ = 1;
  pause_ = 0;
  restarts_ = false;
  remeasure(search);
}

void MemorySteps::widen(Search& search, int pairs) {
  if (pairs <= pairs_.plannedPairs()) return;
  pairs_.widen(search.workspace(), pairs);
  search.statistics().memory = pairs;
}

void MemorySteps::persist(Archive& archive, Search& search) {
  archive("shift", shift_)("base_change", baseChange_);
  archive("length", length_)("is_quadratic", isQuadratic_);
  archive("calm_steps", calmSteps_)("restarts", restarts_);
  archive("pause", pause_)("next_pause", nextPause_);
  int planned = plannedPairs();
  archive("planned_pairs", planned);
  widen(search, std::min(planned, Settings::kMostPairs));
  if (archive.isReading() && !isQuadratic_) pairs_.grow(search.workspace());
  archive.part("budget", budget_).part("table", table_).part("pairs", pairs_, search.workspace());
}

}  // namespace a2gd
