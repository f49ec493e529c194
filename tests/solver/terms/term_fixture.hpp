// A term on distributed vectors, seen through plain arrays.
#pragma once

#include "solver/fixture.hpp"
#include "terms/term_choice.hpp"

namespace a2gd::test {

/// The term that `choose` gives a Tao, for vectors like x.
template <class Choose>
std::unique_ptr<Term> termFor(Vec x, Choose&& choose) {
  Owned<Tao> tao;
  A2GD_CALL(TaoCreate(PETSC_COMM_WORLD, tao.out()));
  A2GD_CALL(choose(tao));
  const TermChoice& choice = TermChoice::of(tao);
  return choice.makeTerm(x, choice.makeBox(x));
}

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

class TermUnderTest {
 public:
  /// `scales` is the diagonal of the metric's inverse, or empty.
  template <class Choose>
  TermUnderTest(std::size_t size, const Entries& scales, Choose&& choose)
      : x(unevenVecOf(Entries(size))),
        term(termFor(x, choose)),
        scales_(scales),
        metric_(unevenVecOf(scales)) {}

  Entries prox(const Entries& w, double step = 1, double tolerance = 0) {
    result = term->prox(unevenVecOf(w), {step, metric_, tolerance}, x);
    return gather(x);
  }

  double scale(std::size_t i) const { return scales_.empty() ? 1 : scales_[i]; }

  /// M v
  Entries lowered(const Entries& v) const {
    return tabulate(v.size(), [&](std::size_t i) { return v[i] / scale(i); });
  }

  void expectFirmlyNonexpansive(double slack = 1e-12) {
    const auto size = static_cast<std::size_t>(globalSize(x));
    for (int seed = 0; seed < 4; ++seed) {
      const Entries w = normals(size, 50 + seed),
                    apart = uniforms(size, 60 + seed, 0, std::pow(10, -seed));
      const Entries near = prox(minus(w, apart)), moved = minus(prox(w), near);
      EXPECT_LE(inner(lowered(moved), moved), inner(lowered(moved), apart) + slack) << seed;
    }
  }

  const Owned<Vec> x;
  const std::unique_ptr<Term> term;
  ProxResult result;

 private:
  Entries scales_;
  Owned<Vec> metric_;
};

/// Runs a test in the Euclidean metric and in a badly scaled diagonal one.
class WithAndWithoutMetric : public testing::TestWithParam<bool> {
 protected:
  static Entries scales(std::size_t size, double decades = 2) {
    const Entries exponents = uniforms(size, 77, -decades, decades);
    return tabulate(GetParam() ? size : 0,
                    [&](std::size_t i) { return std::pow(10, exponents[i]); });
  }
};

}  // namespace a2gd::test
