// Data for the terms, and the optimality conditions that they are tested against.
#pragma once

#include <algorithm>
#include <array>
#include <limits>

#include "solver/fixture.hpp"

namespace a2gd::test {

constexpr double kNoBound = std::numeric_limits<double>::infinity();

inline Entries uniforms(std::size_t size, std::uint64_t seed, double from, double to) {
  return tabulate(
      size, [=](std::size_t i) { return from + (to - from) * RandomStream(seed, i).uniform(); });
}

/// On more than two ranks, rank 1 has no entries. A null Vec for no entries at all.
inline Owned<Vec> unevenVecOf(const Entries& all) {
  Owned<Vec> vec;
  if (all.empty()) return vec;
  const int rank = rankOf(PETSC_COMM_WORLD), ranks = sizeOf(PETSC_COMM_WORLD);
  const auto startOf = [&](int r) {
    const auto size = static_cast<PetscInt>(all.size());
    return ranks > 2 ? size * (r > 1 ? r - 1 : r) / (ranks - 1) : size * r / ranks;
  };
  A2GD_CALL(VecCreate(PETSC_COMM_WORLD, vec.out()));
  A2GD_CALL(VecSetSizes(vec, startOf(rank + 1) - startOf(rank), PETSC_DETERMINE));
  A2GD_CALL(VecSetType(vec, VECSTANDARD));
  scatter(all, vec);
  return vec;
}

/// This rank's part of `numbers`, in the layout of `model`.
inline Owned<IS> indexSetOf(const Entries& numbers, Vec model) {
  const auto first = numbers.begin() + firstIndex(model);
  const std::vector<PetscInt> part(first, first + localSize(model));
  Owned<IS> set;
  A2GD_CALL(ISCreateGeneral(PETSC_COMM_WORLD, localSize(model), part.data(), PETSC_COPY_VALUES,
                            set.out()));
  return set;
}

/// Runs a test in the Euclidean metric and in a badly scaled diagonal one.
class WithAndWithoutMetric : public testing::TestWithParam<bool> {
 protected:
  static Entries scales(std::size_t size, double decades = 2) {
    const Entries exponents = uniforms(size, 77, -decades, decades);
    return tabulate(GetParam() ? size : 0,
                    [&](std::size_t i) { return std::pow(10, exponents[i]); });
  }
};

/// q is a subgradient of g at x if each group's q lies in the ball of radius lambda * weight, and
/// q'x = g(x). With q = M (w - x) / step, this is also Moreau's identity.
inline void expectGroupSubgradient(const Entries& q, const Entries& x, const Entries& numbers,
                                   const Entries& weights, double lambda, double value,
                                   double slack) {
  Entries q2(weights.size()), x2(weights.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (numbers[i] < 0) {
      EXPECT_NEAR(q[i], 0, slack) << i;
      continue;
    }
    q2[static_cast<std::size_t>(numbers[i])] += q[i] * q[i];
    x2[static_cast<std::size_t>(numbers[i])] += x[i] * x[i];
  }
  double expected = 0;
  for (std::size_t k = 0; k < weights.size(); ++k) {
    EXPECT_LE(std::sqrt(q2[k]), lambda * weights[k] + slack) << k;
    expected += lambda * weights[k] * std::sqrt(x2[k]);
  }
  EXPECT_NEAR(value, expected, slack);
  EXPECT_NEAR(inner(q, x), expected, slack);
}

inline Entries runsOf(std::size_t entries, std::size_t size) {
  return tabulate(entries, [=](std::size_t i) { return std::floor(double(i) / double(size)); });
}

enum class Constraint { sum, sumAtMost, l1Ball, l2Ball };
inline constexpr std::array kConstraints{Constraint::sum, Constraint::sumAtMost, Constraint::l1Ball,
                                         Constraint::l2Ball};

/// A set whose boundary passes through a random point of its box.
struct RandomSet {
  RandomSet(Constraint which, std::size_t size, std::uint64_t seed, bool isBounded = true)
      : kind(which),
        weights(uniforms(size, seed, which <= Constraint::sumAtMost ? -1 : 0.1, 2)),
        member(uniforms(size, seed + 1, -0.3, 0.3)),
        lower(size, -kNoBound),
        upper(size, kNoBound) {
    for (std::size_t i = 0; i < size; ++i) {
      RandomStream random(seed + 2, i);
      if (i > 0 && random.uniform() < 0.1) weights[i] = 0;
      if (isBounded && (seed % 2 || random.uniform() < 0.7))
        lower[i] = member[i] - random.uniform();
      if (isBounded && (seed % 2 || random.uniform() < 0.7))
        upper[i] = member[i] + random.uniform();
      if (isBounded && i > 0 && random.uniform() < 0.05) lower[i] = upper[i] = member[i];
    }
    level = total(member);
  }

  double measure(double x) const {
    return kind == Constraint::l2Ball ? x * x : kind == Constraint::l1Ball ? std::abs(x) : x;
  }
  double total(const Entries& x) const {
    return inner(weights, tabulate(x.size(), [&](std::size_t i) { return measure(x[i]); }));
  }

  PetscErrorCode choose(Tao tao,
                        const std::function<Owned<Vec>(const Entries&)>& make = unevenVecOf) const {
    A2GD_CALL(TaoSetVariableBounds(tao, make(lower), make(upper)));
    if (kind == Constraint::l1Ball) return TaoA2GDSetL1Ball(tao, level, make(weights));
    if (kind == Constraint::l2Ball) return TaoA2GDSetL2Ball(tao, std::sqrt(level), make(weights));
    return TaoA2GDSetSum(tao, level, kind == Constraint::sum ? PETSC_FALSE : PETSC_TRUE,
                         make(weights));
  }

  /// x is in the set, and some multiplier makes q a normal there. Each entry confines it to an
  /// interval, and these must meet.
  void expectNormal(const Entries& q, const Entries& x, double slack) const {
    const double miss = total(x) - level, rounding = 1e-14 * double(x.size()) * (1 + length(x));
    EXPECT_LE(kind == Constraint::sum ? std::abs(miss) : miss, rounding);
    double least = kind == Constraint::sum ? -kNoBound : 0, most = miss < -rounding ? 0 : kNoBound;
    const auto require = [&](double slope, double atLeast) {  // multiplier * slope >= atLeast
      if (slope > 0) least = std::max(least, atLeast / slope);
      if (slope < 0) most = std::min(most, atLeast / slope);
      EXPECT_TRUE(slope != 0 || atLeast <= 0);
    };
    for (std::size_t i = 0; i < x.size(); ++i) {
      ASSERT_TRUE(lower[i] <= x[i] && x[i] <= upper[i]) << i;
      const auto slope = [&](double side) {
        const double sign = std::copysign(1, x[i] == 0 ? side : x[i]);
        return weights[i] * (kind == Constraint::l2Ball   ? 2 * x[i]
                             : kind == Constraint::l1Ball ? sign
                                                          : 1);
      };
      if (x[i] < upper[i]) require(slope(1), q[i] - slack);
      if (x[i] > lower[i]) require(-slope(-1), -q[i] - slack);
    }
    EXPECT_LE(least, most);
  }

  Constraint kind;
  Entries weights, member, lower, upper;
  double level;
};

/// Row r is factor * (x[to] - x[from]); it is empty if they are the same.
struct Difference {
  std::size_t from, to;
  double factor = 1;
};

inline Owned<Mat> matrixOf(const std::vector<Difference>& rows, Vec x) {
  Owned<Mat> map;
  A2GD_CALL(MatCreateAIJ(PETSC_COMM_WORLD, PETSC_DECIDE, localSize(x), PetscInt(rows.size()),
                         PETSC_DETERMINE, 2, nullptr, 2, nullptr, map.out()));
  PetscInt first = 0, end = 0;
  A2GD_CALL(MatGetOwnershipRange(map, &first, &end));
  for (PetscInt r = first; r < end; ++r) {
    if (rows[r].from == rows[r].to) continue;
    A2GD_CALL(MatSetValue(map, r, PetscInt(rows[r].from), -rows[r].factor, INSERT_VALUES));
    A2GD_CALL(MatSetValue(map, r, PetscInt(rows[r].to), rows[r].factor, INSERT_VALUES));
  }
  A2GD_CALL(MatAssemblyBegin(map, MAT_FINAL_ASSEMBLY));
  A2GD_CALL(MatAssemblyEnd(map, MAT_FINAL_ASSEMBLY));
  return map;
}

inline std::vector<Difference> pathDifferences(std::size_t size) {
  std::vector<Difference> rows;
  for (std::size_t i = 0; i + 1 < size; ++i) rows.push_back({i, i + 1});
  return rows;
}

/// On a path, q = D'p fixes p by partial sums. It must be within lambda, and there at each jump.
inline void expectPathSubgradient(const Entries& q, const Entries& x, double lambda, double slack) {
  double p = 0;
  for (std::size_t i = 0; i + 1 < x.size(); ++i) {
    p -= q[i];
    EXPECT_LE(std::abs(p), lambda + slack) << i;
    EXPECT_NEAR(p * (x[i + 1] - x[i]), lambda * std::abs(x[i + 1] - x[i]), slack) << i;
  }
  EXPECT_NEAR(p, q.back(), slack);
}

}  // namespace a2gd::test
