// The loops of a memory step, each over one block of entries. Call them inside vectorized().
#pragma once

#include <array>

#include "method/segment.hpp"
#include "terms/separable_term.hpp"

namespace a2gd {

struct PairBlock {
  double *s, *y, *z;
};

struct PointBlock {
  const double *x, *g, *d;
};

/// Of one pair, with D the learnt diagonal.
struct PairScalars {
  double curvature = 0;       ///< <s, y>
  double change2 = 0;         ///< <y, D y>
  double step2 = 0;           ///< <s, D^-1 s>
  double euclideanStep2 = 0;  ///< <s, s>
};

/// Several partial sums, so that the additions do not wait for one another.
inline double blockDot(PetscInt n, const double* a, const double* b) {
  constexpr PetscInt kLanes = 32;
  std::array<double, kLanes> lanes{};
  PetscInt i = 0;
  for (; i + kLanes <= n; i += kLanes) {
#pragma omp simd
    for (PetscInt k = 0; k < kLanes; ++k) lanes[k] += a[i + k] * b[i + k];
  }
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (PetscInt k = 0; k < kLanes; ++k) sum += lanes[k];
  for (; i < n; ++i) sum += a[i] * b[i];
  return sum;
}

/// s = x+ - x - shift s_newest, and likewise y and z. Returns the block's <z, gradient>.
template <bool kHasMetric>
double formSmoothPair(PetscInt n, PointBlock from, PointBlock to, double shift, PairBlock newest,
                      PairBlock pair, StepSums& sums) {
  double change2 = 0, curvature = 0, slope = 0, step2 = 0, size2 = 0, dualResidual2 = 0,
         residual2 = 0, changeGradient = 0;
#pragma omp simd reduction(+ : change2, curvature, slope, step2, size2, dualResidual2, residual2, \
                           changeGradient)
  for (PetscInt i = 0; i < n; ++i) {
    const double x = to.x[i], g = to.g[i];
    const double s = x - from.x[i] - shift * newest.s[i];
    const double y = g - from.g[i] - shift * newest.y[i];
    double z = y;
    if constexpr (kHasMetric) {
      z = to.d[i] - from.d[i] - shift * newest.z[i];
      pair.z[i] = z;
      dualResidual2 += g * to.d[i];
    }
    pair.s[i] = s;
    pair.y[i] = y;
    change2 += y * z;
    curvature += s * y;
    slope += s * g;
    step2 += s * s;
    size2 += x * x;
    residual2 += g * g;
    changeGradient += z * g;
  }
  sums.gradientChange2 += change2;
  sums.curvature += curvature;
  sums.slope += slope;
  sums.euclideanStep2 += step2;
  sums.size2 += size2;
  sums.residual2 += residual2;
  sums.dualResidual2 += kHasMetric ? dualResidual2 : residual2;
  return changeGradient;
}

/// The pair on the entries that moved, with the ridge counted as part of h. Also stores the least
/// residual at x+.
inline void formSeparablePair(PetscInt n, PointBlock from, PointBlock to,
                              SeparableTerm::Block terms, PairBlock pair, double* residuals,
                              StepSums& sums) {
  double change2 = 0, curvature = 0, slope = 0, step2 = 0, size2 = 0, penalty = 0, penaltySlope = 0,
         residual2 = 0, dualResidual2 = 0;
#pragma omp simd reduction(+ : change2, curvature, slope, step2, size2, penalty, penaltySlope, \
                           residual2, dualResidual2)
  for (PetscInt i = 0; i < n; ++i) {
    const double x = to.x[i], g = to.g[i], s = x - from.x[i], dg = g - from.g[i];
    const double residual = terms[i].leastResidual(x, g);
    const double middle = x - s / 2;
    const double y = dg + terms[i].ridge * s;
    change2 += dg * dg * terms.inverseMetric[i];
    curvature += s * dg;
    slope += s * g;
    step2 += s * s;
    size2 += x * x;
    penalty += terms[i].value(x);
    penaltySlope += s * ((middle > 0 ? terms[i].l1 : -terms[i].l1) + terms[i].ridge * middle);
    residual2 += residual * residual;
    dualResidual2 += residual * residual * terms.inverseMetric[i];
    pair.s[i] = s;
    pair.y[i] = s != 0 ? y : 0;
    residuals[i] = residual;
  }
  sums.gradientChange2 += change2;
  sums.curvature += curvature;
  sums.slope += slope;
  sums.euclideanStep2 += step2;
  sums.size2 += size2;
  sums.penalty += penalty;
  sums.penaltySlope += penaltySlope;
  sums.residual2 += residual2;
  sums.dualResidual2 += dualResidual2;
}

/// Gilbert and Lemarechal's diagonal update: B = D^-1 is scaled so that <y, D y> = <s, y>, and then
/// takes the diagonal of its BFGS update by the pair.
inline void learnFromPair(PetscInt n, PairBlock pair, const PairScalars& scalars,
                          const double* diagonal, double* updated) {
  // An entry that no step touches would drift with the scaling, and finally overflow.
  constexpr double kWidestSpread = 1e12;
  const double typical = scalars.curvature / scalars.euclideanStep2;
  const double least = typical / kWidestSpread, most = typical * kWidestSpread;
  const double scale = scalars.change2 / scalars.curvature;
  const double perCurvature = 1 / scalars.curvature, perStep2 = 1 / scalars.step2;
#pragma omp simd
  for (PetscInt i = 0; i < n; ++i) {
    const double b = 1 / diagonal[i], s = pair.s[i], y = pair.y[i];
    const double next = scale * b * (1 - b * s * s * perStep2) + y * y * perCurvature;
    updated[i] = 1 / clamped(next, least, most);
  }
}

}  // namespace a2gd
