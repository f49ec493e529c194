#include "geometry/unit_survey.hpp"

#include <algorithm>
#include <cmath>

#include "support/random.hpp"

namespace a2gd {
namespace {

/// Of an entry's size. It is short enough for any model, and long enough for single precision.
constexpr double kMoveFraction = 1e-3;
/// An entry with no curvature is taken to have its minimiser this many of its moves away.
constexpr double kFarthest = 1e6;
/// An energy that is further than this from the typical one is an outlier.
constexpr double kBand = 1024;
constexpr int kMostRounds = 10;
constexpr int kMostProbes = 60;

}  // namespace

bool suggestsMixedUnits(Vec x, double size2, Vec gradient, double gradient2) {
  constexpr double kTiny = 0.01;  // of the root mean square
  const double unknowns = globalSize(x);
  std::array<double, 4> counts{};  // for each vector, of the entries above 0 and above tiny
  Sweep sweep(x);
  sweep.forEachPart([&] {
    const Column a = sweep.read(x), b = sweep.read(gradient);
    sweep.sum(counts, [=, tinyA = kTiny * std::sqrt(size2 / unknowns),
                       tinyB = kTiny * std::sqrt(gradient2 / unknowns)](auto at) {
      const auto above = [](const auto& value, double level) {
        return dot(ifPositive(magnitude(value) - level, 1, 0), 1);
      };
      return std::array{above(at(a), 0), above(at(a), tinyA), above(at(b), 0), above(at(b), tinyB)};
    });
  });
  allReduceInPlace(sweep.comm(), counts.data(), 4);
  return counts[1] < 0.8 * counts[0] || counts[3] < 0.8 * counts[2];
}

UnitSurvey::UnitSurvey(const Site& site)
    : comm_(commOf(site.x)),
      first_(firstIndex(site.x)),
      unknowns_(globalSize(site.x)),
      keepsClear_(site.keepsClear),
      probesWanted_(probesForOutliers()) {
  const Box none;
  const Box& box = site.bounds ? *site.bounds : none;
  const ReadArray x(site.x), gradient(site.gradient);
  const EntriesOr lower(box.lower), upper(box.upper);
  entries_.reserve(x.size());
  for (PetscInt i = 0; i < x.size(); ++i) {
    entries_.push_back({x[i], gradient[i], x[i] - lower[i], upper[i] - x[i]});
  }
}

UnitSurvey::UnitSurvey(const Site& site, bool mayGuess) : UnitSurvey(site) {
  Spread sizes, slopes, energies;
  for (const Entry& entry : entries_) {
    sizes.add(std::abs(entry.x));
    slopes.add(std::abs(entry.slope));
    energies.add(std::abs(entry.x * entry.slope));
  }
  for (Spread* spread : {&sizes, &slopes, &energies}) spread->reduce(comm_);
  hasLength_ = !sizes.isEmpty();
  // An entry in a small unit is small and has a steep slope. One that is small by chance has not.
  const bool sizesAreUnits =
      energies.variance() < slopes.variance() + std::min(sizes.variance(), slopes.variance() + 4);
  // The slopes of a large problem at zeros are often those of a local load, and say nothing either.
  beganFromMetric_ = hasLength_ ? !sizesAreUnits : !isSmall();
  const double energy = energies.typical(sizes.typical() * slopes.typical());
  const double least = hasLength_ ? sizes.least() : 1, greatest = hasLength_ ? sizes.greatest() : 1;
  const auto sizeOf = [&](const Entry& entry) {
    if (beganFromMetric_) return sizes.typical();
    if (entry.x != 0) return std::abs(entry.x);
    const double bySlope = entry.slope != 0 ? energy / std::abs(entry.slope) : sizes.typical();
    return std::min(std::clamp(bySlope, 1e-6 * least, greatest), entry.below + entry.above);
  };
  for (Entry& entry : entries_) {
    entry.length = kMoveFraction * sizeOf(entry);
    if (entry.x != 0 && isSmall()) entry.longest = 30 * entry.length;
  }
  // Beside ordinary sizes, a steep slope is more likely due to a far start, and will not last.
  trustsMetric_ = beganFromMetric_ && hasLength_;
  isDone_ = mayGuess && (trustsMetric_ || (isSmall() && sizes.count() == unknowns_));
  if (!isDone_ || trustsMetric_) return;
  for (Entry& entry : entries_) entry.inverseCurvature = entry.x * entry.x / energy;
  hasResult_ = isStraight_ = true;
}

UnitSurvey::UnitSurvey(const Site& site, Vec inverseDiagonal, double size2) : UnitSurvey(site) {
  hasLength_ = size2 > 0;
  const EntriesOr diagonal(inverseDiagonal, 1);
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    entries_[i].length =
        kMoveFraction * (hasLength_ ? std::sqrt(diagonal[i] * size2 / unknowns_) : 1);
  }
}

/// With fewer, the change of some entry would be likely to cancel by chance in all of them.
int UnitSurvey::probesForOutliers() const {
  return isSmall() ? 1 : static_cast<int>(std::ceil(std::log(100 * unknowns_) / std::log(kBand)));
}

void UnitSurvey::propose(Vec point, Vec inverseDiagonal, double longest) {
  double shrinkage = 1;
  if (longest < kInfinity) {
    double length2 = 0;
    for (const Entry& entry : entries_) length2 += entry.length * entry.length;
    shrinkage = std::min(1.0, longest / (2 * std::sqrt(allReduce(comm_, length2))));
  }
  const WriteArray out(point), diagonal(inverseDiagonal);
  for (PetscInt i = 0; i < out.size(); ++i) {
    Entry& entry = entries_[i];
    RandomStream random(probes_, first_ + i);
    double move = shrinkage * entry.length;
    const double room = std::min(entry.below, entry.above);
    if (keepsClear_ && room > 0) move = std::min(move, room / 10);
    bool rises = random.uniform() < 0.5;
    if (2 * move > room) rises = entry.above > entry.below;
    entry.move = std::min(move, (rises ? entry.above : entry.below) / 2);
    // Moves of one size would often cancel exactly on a grid.
    out[i] = entry.x + (rises ? 1 : -1) * entry.move * (0.75 + random.uniform() / 2);
    diagonal[i] = entry.move > 0 ? entry.move * entry.move : 1;
  }
}

void UnitSurvey::observe(Vec gradient, double change) {
  isDone_ = ++probes_ == kMostProbes;
  const ReadArray slopes(gradient);
  std::array<double, 2> sums{};  // what the slopes allow h to change by, and the curvatures
  for (PetscInt i = 0; i < slopes.size(); ++i) {
    Entry& entry = entries_[i];
    if (entry.move == 0) continue;
    entry.curvature2 += std::pow((slopes[i] - entry.slope) / entry.move, 2);
    sums[0] += entry.move * (std::abs(slopes[i]) + std::abs(entry.slope));
    sums[1] += entry.curvature2;
  }
  allReduceInPlace(comm_, sums.data(), 2);
  const bool wentTooFar = !gradient || !std::isfinite(sums[1]) || change > 10 * sums[0];
  if (!wentTooFar && ++probesInRound_ < probesWanted_) return;
  isDone_ |= ++rounds_ > kMostRounds;
  if (!wentTooFar) planRound(fitLengths(measureRound()));
  probesInRound_ = 0;
  for (Entry& entry : entries_) {
    entry.curvature2 = 0;
    if (wentTooFar) entry.length /= 100;
  }
}

/// Sets the curvatures, and returns the energy that all entries should have.
double UnitSurvey::measureRound() {
  Spread energies;
  std::array<double, 2> totals{};  // the energies of second order, and those of first
  for (Entry& entry : entries_) {
    const double bend = entry.length * std::sqrt(entry.curvature2 / probesInRound_);
    const double slope = std::abs(entry.slope), change = bend + slope / kFarthest;
    const double inverse = entry.move > 0 && change > 0 ? entry.length / change : 0;
    // A longer move that meets far more curvature has left the region that matters.
    if (entry.length > entry.lastLength && inverse < entry.inverseCurvature / kBand) {
      entry.length = entry.longest = entry.lastLength;
      continue;
    }
    entry.lastLength = entry.length;
    if ((entry.inverseCurvature = inverse) == 0) continue;
    energies.add(entry.length * change);
    totals[0] += entry.length * bend;
    totals[1] += entry.length * slope;
  }
  energies.reduce(comm_);
  allReduceInPlace(comm_, totals.data(), 2);
  hasResult_ = !energies.isEmpty();
  const double ofNewtonStep = totals[0] / totals[1];
  isStraight_ = ofNewtonStep < 1 / kFarthest;
  if (hasLength_) return energies.typical();
  // With no size to go by, a probe should see the curvature, but stop short of the minimiser.
  if (ofNewtonStep > 1) return energies.typical() / std::min(std::pow(10 * ofNewtonStep, 2), 1e8);
  return energies.typical() * (ofNewtonStep < 100 / kFarthest ? 1e4 : 1);
}

/// Returns the factors by which the energies were too low.
Spread UnitSurvey::fitLengths(double energy) {
  Spread misfits;
  for (Entry& entry : entries_) {
    if (entry.inverseCurvature == 0) continue;
    const double fitted =
        std::min(entry.longest, std::clamp(std::sqrt(energy * entry.inverseCurvature),
                                           1e-6 * entry.length, 1e3 * entry.length));
    misfits.add(std::pow(fitted / entry.length, 2));
    entry.length = fitted;
  }
  misfits.reduce(comm_);
  return misfits;
}

void UnitSurvey::planRound(const Spread& misfits) {
  // The variances are well above those that chance leaves after so many probes.
  const bool isRough = !isSmall() && misfits.variance() > (probesInRound_ > 1 ? 1.5 : 4);
  const auto areNear = [&](double centre) {
    return !isRough && misfits.least() > centre / kBand && misfits.greatest() < centre * kBand;
  };
  const bool fits = areNear(1) || rounds_ >= kMostRounds;
  const bool confirmsMetric =
      rounds_ == 1 && beganFromMetric_ && !isSmall() && areNear(misfits.typical());
  trustsMetric_ |= confirmsMetric;
  isDone_ |= isLastRound_ || !hasResult_ || confirmsMetric || (fits && isSmall());
  // Scatter in a large metric would cost more than a last, longer round does.
  isLastRound_ = fits;
  probesWanted_ = isLastRound_              ? std::ilogb(unknowns_) * 7 / 10
                  : misfits.variance() > 25 ? 1
                                            : probesForOutliers();
}

std::unique_ptr<MeasuredUnits> UnitSurvey::units(Vec model) const {
  Spread energies;
  for (const Entry& entry : entries_) {
    energies.add(entry.length * entry.length / entry.inverseCurvature);
  }
  energies.reduce(comm_);
  Owned<Vec> squares = duplicate(model);
  {
    const WriteArray out(squares);
    for (PetscInt i = 0; i < out.size(); ++i) {
      const Entry& entry = entries_[i];
      const double length = entry.length > 0 ? entry.length : 1;  // only a fixed zero has none
      out[i] = entry.inverseCurvature > 0 ? energies.typical() * entry.inverseCurvature
                                          : length * length;
    }
  }
  return std::make_unique<MeasuredUnits>(std::move(squares), 1 / energies.typical());
}

bool UnitSurvey::contradicts(Vec inverseDiagonal) const {
  if (trustsMetric_) return false;
  const EntriesOr diagonal(inverseDiagonal, 1);
  Spread ratios;
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    ratios.add(entries_[i].inverseCurvature / diagonal[i]);
  }
  ratios.reduce(comm_);
  return ratios.greatest() > 1e4 * ratios.least() || (!isSmall() && ratios.variance() > 3);
}

Prospect UnitSurvey::prospect(Vec residual) const {
  std::array<double, 2> sums{};
  const ReadArray r(residual);
  for (PetscInt i = 0; i < r.size(); ++i) {
    const Entry& entry = entries_[i];
    if (entry.inverseCurvature == 0) continue;
    sums[0] += r[i] * entry.inverseCurvature * r[i];
    sums[1] += entry.x / entry.inverseCurvature * entry.x;
  }
  allReduceInPlace(comm_, sums.data(), 2);
  return {sums[0] / 2, std::sqrt(sums[0] / sums[1]), isStraight_};
}

}  // namespace a2gd
