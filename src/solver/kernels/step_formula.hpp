// The one definition of a step's sums, of y+ and of the candidate pair.
#pragma once

#include <type_traits>

#include "kernels/step_kernel.hpp"

namespace a2gd {

struct PointColumns {
  Column x, g, r, d;  ///< x, the gradient, residualOrGradient() and the descent
};

struct StepColumns {
  PointColumns from, to;
  Column q;
  Column residualPart, residualRest;  ///< their sum is the residual that decides convergence
  Column inverseMetric;
  Column y, trialY;
  PairColumns newest, candidate;
};

/// Each shape is compiled to a loop of its own, which reads only what it needs.
struct StepShape {
  enum class Norm { euclidean, diagonal, preconditioned };
  Norm norm;
  bool hasTerm, movesY, formsPair;
};

template <StepShape::Norm kNorm, bool kHasTerm, bool kMovesY, bool kFormsPair, class At>
StepSums measureEntries(At at, const StepColumns& c, const StepRule& rule, double shift) {
  constexpr bool kEuclidean = kNorm == StepShape::Norm::euclidean;
  constexpr bool kDiagonal = kNorm == StepShape::Norm::diagonal;
  constexpr bool kPc = kNorm == StepShape::Norm::preconditioned;
  const auto fromBase = [&](Column end, Column start, Column newest) {
    return kFormsPair && !kMovesY ? at(end) - at(start) - shift * at(newest) : at(end) - at(start);
  };
  // M^-1 v, where `applied` is what a PC made of v
  const auto dual = [&](const auto& v, const auto& applied) {
    return kPc ? applied : kDiagonal ? at(c.inverseMetric) * v : v;
  };
  const auto metric = kEuclidean ? at(c.inverseMetric) : 1 / at(c.inverseMetric);
  const auto length2 = [&](const auto& v) { return dot(v, kEuclidean ? v : v * metric); };

  const auto x = at(c.to.x), g = at(c.to.g), d = kPc ? at(c.to.d) : g;
  const auto dx = fromBase(c.to.x, c.from.x, c.newest.s);
  const auto dg = fromBase(c.to.g, c.from.g, c.newest.y);
  const auto dd = kPc ? fromBase(c.to.d, c.from.d, c.newest.z) : dg;
  const auto after = kHasTerm ? g + at(c.q) : g;
  const auto residual = kHasTerm ? at(c.residualPart) + at(c.residualRest) : g;
  StepSums sums;
  SegmentSums& segment = sums.segment;
  segment.curvature = dot(dg, dx);
  segment.slope = dot(g, dx);
  segment.step2 = length2(dx);
  segment.gradientChange2 = dot(dg, dual(dg, dd));
  segment.residual2 = dot(residual, residual);
  segment.size2 = length2(x);
  if constexpr (!kEuclidean) segment.dualResidual2 = dot(residual, dual(residual, d));
  if constexpr (kHasTerm) {
    segment.after2 = dot(after, dual(after, d));
    segment.penaltySlope = dot(at(c.q), dx);
  }
  if constexpr (kMovesY) {
    const auto before = kHasTerm ? at(c.from.g) + at(c.q) : at(c.from.g);
    const auto descent = dual(before, kPc ? at(c.from.d) : before);
    const auto gap = rule.keep * (at(c.y) - x) - rule.back * dx - rule.descent * descent -
                     rule.trialDescent * dual(after, d);
    sums.momentum.before2 = dot(before, descent);
    sums.momentum.gap2 = length2(gap);
    if constexpr (kPc) {
      sums.momentum.gapSlope = dot(at(c.y) - at(c.from.x), before);
      sums.momentum.gapTrialSlope = dot(at(c.y) - at(c.from.x), g);
    }
    at.store(c.trialY, x + gap);
  }
  if constexpr (kFormsPair) {
    at.store(c.candidate.y, kHasTerm ? fromBase(c.to.r, c.from.r, c.newest.y) : dg);
    at.store(c.candidate.s, dx);
    if constexpr (kPc) at.store(c.candidate.z, dd);
  }
  return sums;
}

/// The sums that measureEntries() leaves out, since in this shape they equal others.
inline void fillEqualSums(const StepShape& shape, StepSums& sums) {
  SegmentSums& segment = sums.segment;
  segment.metricStep2 = segment.step2;
  if (shape.norm == StepShape::Norm::euclidean) segment.dualResidual2 = segment.residual2;
  if (!shape.hasTerm) segment.after2 = segment.dualResidual2;
}

inline void measurePart(Sweep& sweep, const StepShape& shape, const Step& step,
                        const StepColumns& columns, StepSums& sums) {
  const auto branch = [](bool flag, auto then) {
    flag ? then(std::true_type()) : then(std::false_type());
  };
  const auto run = [&](auto norm, auto hasTerm) {
    branch(shape.movesY, [&](auto movesY) {
      branch(shape.formsPair, [&](auto formsPair) {
        sweep.sum(sums, [columns, rule = step.rule ? *step.rule : StepRule(),
                         shift = step.shift](auto at) {
          return measureEntries<decltype(norm)::value, decltype(hasTerm)::value,
                                decltype(movesY)::value, decltype(formsPair)::value>(at, columns,
                                                                                     rule, shift);
        });
      });
    });
  };
  using Norm = StepShape::Norm;
  if (shape.norm == Norm::preconditioned) {
    return run(std::integral_constant<Norm, Norm::preconditioned>(), std::false_type());
  }
  branch(shape.hasTerm, [&](auto hasTerm) {
    shape.norm == Norm::diagonal ? run(std::integral_constant<Norm, Norm::diagonal>(), hasTerm)
                                 : run(std::integral_constant<Norm, Norm::euclidean>(), hasTerm);
  });
}

}  // namespace a2gd
