// The sum constraint and the balls.
#include <algorithm>

#include "solver/opaque_vec.hpp"
#include "solver/terms/term_fixture.hpp"

namespace a2gd::test {
namespace {

class LevelSetTerm : public WithAndWithoutMetric {};
INSTANTIATE_TEST_SUITE_P(Metric, LevelSetTerm, testing::Bool());

TEST_P(LevelSetTerm, ProjectsExactlyFromNearAndFar) {
  int worst = 0, all = 0, calls = 0;
  for (const Constraint kind : kConstraints) {
    for (std::uint64_t seed = 0; seed < 12; ++seed) {
      const std::size_t size = std::array{1, 2, 9, 60}[seed / 3];
      const RandomSet set(kind, size, 7 * seed, seed % 3 > 0);
      TermUnderTest g(size, scales(size), [&](Tao tao) { return set.choose(tao); });
      for (const double reach : {1.0, 1e-2, 1e6, 30.0}) {
        SCOPED_TRACE(concat("kind ", int(kind), ", seed ", seed, ", reach ", reach));
        const Entries w = uniforms(size, seed + 100, -reach, reach);
        const Entries x = g.prox(w);
        worst = std::max(worst, g.reductions), all += g.reductions, ++calls;
        set.expectNormal(g.lowered(minus(w, x)), x, 1e-11 * (1 + reach));
      }
      if (seed == 11) g.expectFirmlyNonexpansive(1e-10);
    }
  }
  EXPECT_LE(worst, 45);
  EXPECT_LE(all, 6 * calls);
}

TEST_P(LevelSetTerm, AWarmStartTakesFewReductions) {
  constexpr std::size_t kSize = 5000;
  for (const Constraint kind : kConstraints) {
    const RandomSet set(kind, kSize, 1);
    TermUnderTest g(kSize, scales(kSize, 1), [&](Tao tao) { return set.choose(tao); });
    const Entries w = uniforms(kSize, 2, -1, 2);
    g.prox(w);
    EXPECT_LE(g.reductions, 10);
    g.prox(minus(w, uniforms(kSize, 3, 0, 1e-6)));
    EXPECT_LE(g.reductions, 3);
  }
}

TEST(LevelSets, NeedNoArrays) {
  const auto hidden = [](const Entries& all) { return opaque(vecOf(all)); };
  for (const Constraint kind : kConstraints) {
    const RandomSet set(kind, 9, 5);
    const Owned<Vec> x = hidden(Entries(9));
    const Entries w = uniforms(9, 4, -50, 50);
    termFor(x, [&](Tao tao) { return set.choose(tao, hidden); })->prox(hidden(w), {1}, x);
    set.expectNormal(minus(w, gather(behind(x))), gather(behind(x)), 1e-10);
  }
}

TEST(LevelSets, LeaveAMemberAsItIs) {
  for (const Constraint kind : kConstraints) {
    const RandomSet set(kind, 30, 5);
    const TermUnderTest g(30, {}, [&](Tao tao) { return set.choose(tao); });
    scatter(set.member, g.x);
    g.term->enterDomain(g.x);
    EXPECT_EQ(gather(g.x), set.member);
  }
}

/// Moreau's identity: w less its projection on a ball is the prox of the dual norm.
TEST(LevelSets, BallsAreDualToNorms) {
  const Entries w = normals(20, 1);
  TermUnderTest ball(20, {}, [](Tao tao) { return TaoA2GDSetL2Ball(tao, 1.5, nullptr); });
  TermUnderTest norm(20, {}, [](Tao tao) { return TaoA2GDSetGroupLasso(tao, 1.5, 20, nullptr); });
  EXPECT_LT(distance(minus(w, ball.prox(w)), norm.prox(w)), 1e-14);

  // The prox of 3 |.|_inf cuts the largest entries to a common size, and takes 3 off them in all.
  TermUnderTest diamond(4, {}, [](Tao tao) { return TaoA2GDSetL1Ball(tao, 3, nullptr); });
  const Entries v{4, -1, -3, 0.5};
  EXPECT_LT(distance(minus(v, diamond.prox(v)), {2, -1, -2, 0.5}), 1e-14);
}

TEST(LevelSets, MayBeASinglePoint) {
  const Entries w = normals(10, 2), tenths(10, 0.1), some{1, 1, 0, 1, 1, 1, 1, 1, 1, 1};
  TermUnderTest full(10, {}, [&](Tao tao) {
    A2GD_CALL(TaoSetVariableBounds(tao, unevenVecOf(Entries(10)), unevenVecOf(tenths)));
    return TaoA2GDSetSum(tao, 1, PETSC_FALSE, nullptr);
  });
  EXPECT_LT(distance(full.prox(w), tenths), 1e-15);
  for (const auto setter : {TaoA2GDSetL1Ball, TaoA2GDSetL2Ball}) {
    TermUnderTest origin(10, {}, [&](Tao tao) { return setter(tao, 0, unevenVecOf(some)); });
    EXPECT_EQ(origin.prox(w), (Entries{0, 0, w[2], 0, 0, 0, 0, 0, 0, 0}));
  }
}

}  // namespace
}  // namespace a2gd::test
