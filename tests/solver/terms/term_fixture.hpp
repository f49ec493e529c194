// A term on distributed vectors, seen through plain arrays.
#pragma once

#include "solver/terms/cases.hpp"
#include "solver/terms/reduction_count.hpp"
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
    const Owned<Vec> from = unevenVecOf(w);
    const int before = reductionsSoFar();
    result = term->prox(from, {step, metric_, tolerance}, x);
    reductions = reductionsSoFar() - before;
    return gather(x);
  }

  /// Calls an iterative prox until it has had enough steps.
  Entries settledProx(const Entries& w, double step = 1, double tolerance = 0) {
    int calls = 0;
    do prox(w, step, tolerance);
    while (result.error > tolerance && ++calls < 100);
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
      const Entries near = settledProx(minus(w, apart)), moved = minus(settledProx(w), near);
      EXPECT_LE(inner(lowered(moved), moved), inner(lowered(moved), apart) + slack) << seed;
    }
  }

  const Owned<Vec> x;
  const std::unique_ptr<Term> term;
  ProxResult result;  ///< of the last prox()
  int reductions = 0;

 private:
  Entries scales_;
  Owned<Vec> metric_;
};

}  // namespace a2gd::test
