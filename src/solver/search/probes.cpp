#include "search/probes.hpp"

#include <algorithm>
#include <cmath>

#include "geometry/unit_survey.hpp"

namespace a2gd {
namespace {

/// Scales x by factors close to 1, and compares the gradients there.
class NoiseProbe {
 public:
  explicit NoiseProbe(Search& search)
      : search_(search), work_(search.workspace()), last_(copyOf(work_.current.gradient)) {}

  struct Changes {
    double fromX = 0, fromLast = 0;  ///< of the gradient, over the residual
  };

  /// No change if it cannot evaluate there.
  Changes shrinkBy(double fraction) {
    if (!search_.objective().mayEvaluate()) return {};
    const Point& point = work_.current;
    Point& trial = search_.iterates().takeTrial();
    A2GD_CALL(VecCopy(point.x, trial.x));
    A2GD_CALL(VecScale(trial.x, 1 - fraction));
    if (work_.term && work_.term->bounds()) work_.term->bounds()->clamp(trial.x);
    if (haveSameEntries(trial.x, point.x, trial.gradient) || !search_.trials().evaluate())
      return {};

    struct Sums {
      double fromX2, fromLast2, residual2, allowed;
    } sums{};
    Sweep sweep(point.x);
    sweep.forEachPart([&] {
      const Column x = sweep.read(point.x), g = sweep.read(point.gradient),
                   last = sweep.write(last_);
      const Column nextX = sweep.read(trial.x), nextG = sweep.read(trial.gradient);
      const Column r = sweep.read(work_.fusibleTerm() ? point.residual : point.gradient);
      const Column q = sweep.read(point.subgradient);
      sweep.sum(sums, [=, d = sweep.readOrOnes(search_.geometry().inverseDiagonal())](auto at) {
        const auto residual = at(r) + at(q);
        const auto weight = ifPositive(magnitude(residual), at(d), 0);  // held entries have none
        const auto a = at(nextG) - at(g), b = at(nextG) - at(last);
        const Sums terms{
            dot(a, weight * a), dot(b, weight * b), dot(residual, weight * residual),
            dot(magnitude(at(g)) + magnitude(at(nextG)), magnitude(at(nextX) - at(x)))};
        at.store(last, at(nextG));
        return terms;
      });
    });
    allReduceInPlace(sweep.comm(), &sums.fromX2, 4);
    if (!std::isfinite(sums.fromX2)) return {};
    // A change that the slopes could explain may as well be due to a wrong gradient.
    const double change = std::abs(trial.value.smooth - point.value.smooth);
    if (change > 10 * sums.allowed) search_.objective().noise().learn(change);
    return {std::sqrt(sums.fromX2 / sums.residual2), std::sqrt(sums.fromLast2 / sums.residual2)};
  }

 private:
  Search& search_;
  Workspace& work_;
  Owned<Vec> last_;
};

}  // namespace

// Noise differs between any two of three points. A kink parts only two of them, and the change of a
// function that is merely stiff shrinks with the move.
double probeNoise(Search& search) {
  constexpr double kLeast = 0.01;
  constexpr double kFewUlps = 1e-14, kSingleUlp = 1.2e-7;
  NoiseProbe probe(search);
  const double finest = probe.shrinkBy(kFewUlps).fromX;
  if (finest > kLeast) {
    const auto [fromX, fromLast] = probe.shrinkBy(kFewUlps / 25);
    return std::min(fromX, fromLast) > finest / 4 ? std::max(finest, fromX) : 0;
  }
  // A model in lower precision does not notice so short a move, and then jumps.
  double move = kSingleUlp;
  for (int rung = 0; rung < 4; ++rung, move *= 20) {
    const double smooth = finest * move / kFewUlps;
    if (smooth > 3) return 0;
    const double change = probe.shrinkBy(move).fromX;
    if (change == 0) continue;
    const bool jumps = change > kLeast + 3 * smooth;
    return jumps && probe.shrinkBy(2 * move).fromLast > change / 4 ? change : 0;
  }
  return 0;
}

Findings probeUnits(Search& search, bool isAtStart) {
  Workspace& work = search.workspace();
  Geometry& geometry = search.geometry();
  const Point& point = work.current;
  const Box* bounds = work.term ? work.term->bounds() : nullptr;
  // A probe could leave a domain that is not known.
  if (work.term && !bounds) return {};
  if (isAtStart && !suggestsMixedUnits(point.x, geometry.size2(),
                                       work.fusibleTerm() ? point.residual : point.gradient,
                                       point.dualResidual2))
    return {};

  const UnitSurvey::Site site{point.x, point.gradient, bounds,
                              search.trials().walls().hasFoundWall()};
  const bool isFresh = search.judge().progress().evaluations() == 0 && !geometry.source();
  UnitSurvey survey = isFresh ? UnitSurvey(site, isAtStart)
                              : UnitSurvey(site, geometry.inverseDiagonal(), geometry.size2());
  const Owned<Vec> diagonal = duplicate(point.x);
  const Owned<Vec> scratch = work.hasLeastResidual() ? Owned<Vec>() : duplicate(point.x);
  while (survey.wantsProbe() && search.objective().mayEvaluate()) {
    Point& trial = search.iterates().takeTrial();
    survey.propose(scratch ? scratch : trial.x, diagonal, geometry.reach().longest());
    if (scratch) work.term->prox(scratch, {0, diagonal}, trial.x);
    const bool isFinite = search.trials().evaluate();
    survey.observe(isFinite ? trial.gradient.get() : nullptr,
                   std::abs(trial.value.smooth - point.value.smooth) -
                       search.objective().noise().between(point.value, point.value));
  }
  if (!survey.hasResult())
    return isAtStart ? Findings() : Findings{Prospect{kInfinity, kInfinity}, {}};

  if (scratch) A2GD_CALL(VecWAXPY(scratch, 1, point.gradient, point.subgradient));
  Findings findings{survey.prospect(scratch ? scratch.get() : point.residualOrGradient()), {}};
  // Beside such a g, the curvature may all be g's.
  if (scratch) findings.prospect->isStraight = false;
  if (geometry.takesUnits() && survey.contradicts(geometry.inverseDiagonal()) &&
      survey.contradicts(geometry.firstDiagonal())) {
    findings.units = survey.units(point.x);
  }
  return findings;
}

}  // namespace a2gd
