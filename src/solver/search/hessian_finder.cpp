#include "search/hessian_finder.hpp"

#include <petscdm.h>

#include <cmath>

#include "geometry/metric_matrix.hpp"
#include "problem/hessian.hpp"
#include "problem/problem_data.hpp"
#include "sparsity/differences.hpp"
#include "sparsity/stencil_search.hpp"
#include "support/attempt.hpp"

namespace a2gd {
namespace {

constexpr double kMostMisfit = 0.05;

/// Of an entry's size. A grid has differences of neighbours far below that, so the moves are short.
double fractionFor(bool isCoarse) { return isCoarse ? 0x1p-13 : 0x1p-24; }

/// Null if the callback fails, or if the matrix has too many entries.
Owned<Mat> applicationHessianAt(Tao tao, Vec x) {
  Owned<Mat> hessian;
  const auto compute = [&] {
    hessian = hessianAt(tao, x);
    if (!isSparse(hessian)) hessian.reset();
  };
  return offersSparseHessian(tao) && attempt(commOf(tao), compute) ? std::move(hessian)
                                                                   : Owned<Mat>();
}

}  // namespace

bool HessianFinder::takeGiven(Search& search) {
  if (choice_ != MetricChoice::automatic || !ProblemData::of(search.tao()).metric) return false;
  origin_ = TAO_A2GD_ORIGIN_GIVEN;
  return true;
}

bool HessianFinder::advance(Search& search) {
  while (origin_ < TAO_A2GD_ORIGIN_PROBES) {
    origin_ = static_cast<TaoA2GDMetricOrigin>(std::max(origin_, TAO_A2GD_ORIGIN_GIVEN) + 1);
    pattern_.reset();
    isCoarse_ = false;
    if (promises(search)) return true;
  }
  return false;
}

bool HessianFinder::promises(Search& search) {
  if (origin_ == TAO_A2GD_ORIGIN_HESSIAN) {
    return choice_ != MetricChoice::differences && offersSparseHessian(search.tao());
  }
  if (choice_ == MetricChoice::hessian) return false;
  if (origin_ == TAO_A2GD_ORIGIN_PROBES) {
    const Sparsity sparsity = findStencil(proberHere(search), stencil_);
    isDense_ = sparsity == Sparsity::dense || sparsity == Sparsity::denseWithStencil;
    if (sparsity != Sparsity::stencil && sparsity != Sparsity::denseWithStencil) return false;
  }
  findPattern(search);
  return pattern_.has_value();
}

void HessianFinder::findPattern(Search& search) {
  Tao tao = search.tao();
  Vec x = nullptr;
  A2GD_CALL(TaoGetSolution(tao, &x));
  Mat given = ProblemData::of(tao).hessianPattern;
  DM dm = nullptr;
  A2GD_CALL(VecGetDM(x, &dm));
  const auto find = [&] {
    if (origin_ == TAO_A2GD_ORIGIN_PATTERN && given) pattern_ = ColouredPattern::ofMatrix(given);
    if (origin_ == TAO_A2GD_ORIGIN_DM && dm) pattern_ = ColouredPattern::ofDm(dm);
    if (origin_ == TAO_A2GD_ORIGIN_PROBES) pattern_ = ColouredPattern::ofStencil(stencil_, x);
    if (pattern_ && pattern_->rows.size() != localSize(x)) throw Error("it has another layout");
  };
  if (!attempt(commOf(tao), find)) pattern_.reset();
}

Prober HessianFinder::proberAt(Search& search, Vec x, Vec gradient) const {
  Term* term = search.workspace().term.get();
  const Prober::Site site{x,
                          gradient,
                          search.geometry().inverseDiagonal(),
                          typicalSize_,
                          mostFraction_,
                          term ? term->bounds() : nullptr,
                          search.trials().walls().hasFoundWall()};
  return {site, [&search](Vec point) {
            Objective& objective = search.objective();
            if (!objective.mayEvaluate() || objective.votes().stopVotes > 0) throw ProbesEnded();
            ++search.statistics().metric.probes;
            return search.gradientAt(point);
          }};
}

Prober HessianFinder::proberHere(Search& search) {
  Geometry& geometry = search.geometry();
  const Point& point = search.current();
  typicalSize_ = geometry.length() / std::sqrt(globalSize(point.x));
  // The sizes of the entries have a norm of at most that of x, and that of the typical sizes.
  const double units2 =
      geometry.inverseDiagonal() ? norm1(geometry.inverseDiagonal()) : globalSize(point.x);
  mostFraction_ =
      std::min(geometry.reach().earned() / (2 * geometry.length()),
               geometry.reach().longest() / (norm2(point.x) + typicalSize_ * std::sqrt(units2)));
  return proberAt(search, point.x, point.gradient);
}

Owned<Mat> HessianFinder::checkedDifferences(Search& search) {
  const Prober prober = proberHere(search);
  while (pattern_) {
    Owned<Mat> hessian = differenceHessian(*pattern_, prober, fractionFor(isCoarse_));
    const Misfit misfit = misfitOf(hessian, prober, fractionFor(isCoarse_));
    // A coupling that the search has missed may be rare, or may have been 0 where it looked.
    if (origin_ == TAO_A2GD_ORIGIN_PROBES && !isDense_ && misfit.row && wideningsLeft_-- > 0 &&
        widenStencil(prober, *misfit.row, stencil_)) {
      findPattern(search);
    } else if (misfit.overall <= kMostMisfit) {
      return hessian;
    } else if (std::exchange(isCoarse_, true)) {
      break;
    }
  }
  return {};
}

Owned<Mat> HessianFinder::matrix(Search& search) {
  if (!isHessian()) return Owned<Mat>::share(ProblemData::of(search.tao()).metric);
  Owned<Vec> point = copyOf(search.current().x);
  const bool isOfApplication = origin_ == TAO_A2GD_ORIGIN_HESSIAN;
  // Applications compute the Hessian from what the last evaluation left behind.
  if (isOfApplication) search.evaluateLastAtX();
  Owned<Mat> hessian =
      isOfApplication ? applicationHessianAt(search.tao(), point) : checkedDifferences(search);
  point_ = std::move(point);
  return hessian;
}

void HessianFinder::persist(Archive& archive, Search& search) {
  int origin = origin_;
  bool hasPoint = point_ != nullptr, hasPattern = pattern_.has_value();
  archive("origin", origin)("has_point", hasPoint)("has_pattern", hasPattern)("is_dense", isDense_);
  archive("is_coarse", isCoarse_)("widenings_left", wideningsLeft_).part("stencil", stencil_);
  archive("typical_size", typicalSize_)("most_fraction", mostFraction_);
  origin_ = static_cast<TaoA2GDMetricOrigin>(std::clamp<int>(origin, 0, TAO_A2GD_ORIGIN_PROBES));
  provide(point_, hasPoint, search.current().x);
  archive.vec("point", point_);
  if (archive.isReading() && hasPattern) findPattern(search);
}

Owned<Mat> HessianFinder::restoreMatrix(Search& search) {
  if (!isHessian()) return matrix(search);
  Vec gradient = point_ ? search.gradientAt(point_) : nullptr;
  if (!gradient) return {};
  if (origin_ == TAO_A2GD_ORIGIN_HESSIAN) return applicationHessianAt(search.tao(), point_);
  if (!pattern_) return {};
  const Owned<Vec> there = copyOf(gradient);
  return differenceHessian(*pattern_, proberAt(search, point_, there), fractionFor(isCoarse_));
}

}  // namespace a2gd
