// Solutions, options and errors of the comparison methods, and their counts on Poisson.
#include <gtest/gtest.h>

#include "problems/sparse/instance.hpp"
#include "program/problems/poisson/fixtures.hpp"
#include "solver/baselines/chain.hpp"

namespace a2gd::test::chain {
namespace {

constexpr std::array kProximalTypes{"adgd", "adproxgd", "fista", "aorhb"};
constexpr std::array kSmoothTypes{"nag", "tm", "accelegrad", "nagfree"};

/// Zero exactly at the minimiser of h + l1 |x|_1 over the box.
double fixedPointDefect(const Array& x, double l1, double lower, double upper) {
  Array moved = x - gradient(x);
  for (double& entry : moved) entry = std::clamp(entry - std::clamp(entry, -l1, l1), lower, upper);
  return length(moved - x);
}

TEST(Baselines, SolveASmoothProblemAndStartCleanAgain) {
  for (const auto& types : {kProximalTypes, kSmoothTypes}) {
    for (const char* type : types) {
      Solve solve(type);
      ASSERT_TRUE(solve.run()) << type;
      EXPECT_LE(length(gradient(solve.solution())), 1e-9 * length(gradient(start()))) << type;
      const std::size_t evaluations = solve.points().size();
      solve.run();
      EXPECT_EQ(solve.points().size(), evaluations) << type;
      EXPECT_EQ(solve.statistics().evaluations, static_cast<PetscInt>(evaluations)) << type;
    }
  }
}

TEST(Baselines, SolveWithL1AndBounds) {
  for (const char* type : kProximalTypes) {
    for (const auto& [l1, upper] : {std::pair{0.7, 1e30}, {0.0, 0.5}, {0.4, 0.5}}) {
      Solve solve(type);
      if (l1 > 0) A2GD_CALL(TaoA2GDSetL1(solve.tao(), l1, nullptr));
      if (upper < 1) solve.setBox(-2 * upper, upper);
      ASSERT_TRUE(solve.run()) << type;
      const Array x = solve.solution();
      EXPECT_LT(fixedPointDefect(x, l1, -2 * upper, upper), 1e-7) << type;
      EXPECT_TRUE(x.max() == upper || Array(std::abs(x)).min() == 0) << type;
    }
  }
}

TEST(Baselines, EndInsideTheBoxAtALimit) {
  for (const char* type : kProximalTypes) {
    for (const char* limit : {" -tao_max_it 4", " -tao_max_funcs 5"}) {
      Solve solve(concat(type, limit));
      solve.setBox(-1, 0.5);
      EXPECT_FALSE(solve.run()) << type;
      EXPECT_GE(solve.solution().min(), -1) << type;
      EXPECT_LE(solve.solution().max(), 0.5) << type;
    }
  }
}

// x is an average, and so stays off the solution's zeros long after y has reached them.
TEST(Baselines, AorHbKeepsUpWithFistaOnThePapersSparseRecovery) {
  SparseRecovery problem(generateRecoveryData(PETSC_COMM_WORLD, {}), {SparsityPenalty::kL1MinusL2});
  const PetscReal lipschitz = problem.curvatureBounds().lipschitz;
  const auto evaluations = [&](const char* type) {
    Solve solve(concat(type, " -tao_gttol 1e-6"));
    problem.attach(solve.tao());
    A2GD_CALL(TaoA2GDSetCurvatureBounds(solve.tao(), lipschitz, 0));
    A2GD_CALL(TaoSolve(solve.tao()));
    return solve.statistics().evaluations;
  };
  const PetscInt fista = evaluations("fista");
  EXPECT_NEAR(fista, 1770, 0.15 * 1770);
  EXPECT_NEAR(evaluations("aorhb"), fista, 0.15 * fista);
}

TEST(Baselines, ConvergeWithARestartAtEveryRise) {
  for (const char* type : {"nag", "fista", "aorhb", "tm"}) {
    Solve plain(type);
    Solve restarted(concat(type, " -tao_", type, "_restart 1"));
    ASSERT_TRUE(plain.run() && restarted.run()) << type;
    EXPECT_EQ(plain.statistics().restarts, 0) << type;
    EXPECT_GT(restarted.statistics().restarts, 0) << type;
    EXPECT_LT(restarted.points().size(), 1.1 * plain.points().size()) << type;
  }
}

TEST(Baselines, DoNotClaimConvergenceWithWrongConstants) {
  for (const char* options : {"nag -tao_nag_lipschitz 0.5", "tm -tao_tm_lipschitz 0.5",
                              "accelegrad -tao_accelegrad_diameter 1 -tao_max_it 200"}) {
    EXPECT_FALSE(Solve(options).run()) << options;
  }
}

TEST(Baselines, NameTheOptionThatIsMissingOrWrong) {
  for (const auto& item : std::initializer_list<std::pair<const char*, const char*>>{
           {"nag", "needs -tao_nag_lipschitz"},
           {"fista", "needs -tao_fista_lipschitz"},
           {"aorhb -tao_aorhb_lipschitz 5", "needs -tao_aorhb_convexity"},
           {"tm -tao_tm_lipschitz 5 -tao_tm_convexity 0", "needs a positive mu"},
           {"tm -tao_tm_lipschitz 5 -tao_tm_convexity 6", "exceeds L"},
           {"tm -tao_tm_convexity -1", "-tao_tm_convexity"},
           {"nag -tao_nag_lipschitz 0", "-tao_nag_lipschitz"},
           {"nagfree -tao_nagfree_restart -1", "-tao_nagfree_restart"},
           {"aorhb -tao_aorhb_epsilon 0", "-tao_aorhb_epsilon"},
           {"accelegrad -tao_accelegrad_diameter -1", "-tao_accelegrad_diameter"},
           {"accelegrad -tao_accelegrad_gradient_bound -1", "-tao_accelegrad_gradient_bound"}}) {
    const std::string message = errorOf([&] { Solve(item.first, false).run(); });
    EXPECT_NE(message.find(item.second), std::string::npos) << item.first << ": " << message;
  }
}

TEST(Baselines, SmoothMethodsRefuseBounds) {
  for (const char* type : kSmoothTypes) {
    Solve solve(type);
    solve.setBox(-1, 1);
    EXPECT_NE(errorOf([&] { solve.run(); }).find("neither bounds"), std::string::npos) << type;
  }
}

// One stiff unknown that starts almost at rest puts the first L at the edge of stability.
TEST(Baselines, NagFreeStaysAcceleratedWhenItsFirstLIsTooSmall) {
  const auto diagonal = [](Tao, Vec x, PetscReal* objective, Vec slope, void*) {
    return guard(commOf(x), __func__, [&] {
      Array curvature(1.0, kSize);
      curvature[0] = 1.36;
      curvature[1] = 1e-4;
      Array target(0.0, kSize);
      target[0] = start()[0] + 1e-3;
      const Array error = gather(x) - target;
      *objective = inner(error, curvature * error) / 2;
      scatter(curvature * error, slope);
    });
  };
  Solve solve("nagfree");
  A2GD_CALL(TaoSetObjectiveAndGradient(solve.tao(), nullptr, diagonal, nullptr));
  EXPECT_TRUE(solve.run());
  EXPECT_GE(solve.statistics().lipschitz, 1.33);
  EXPECT_LT(solve.statistics().evaluations, 2000);
}

// The expected counts are those of a separate NumPy implementation, on the same meshes.
TEST(Baselines, PoissonCountsMatchAnIndependentImplementation) {
  const std::array types{"nag", "aorhb", "tm", "nagfree"};
  for (const auto& [mesh, counts] : {std::pair{"meshes/disk20.msh", std::array{618, 258, 223, 243}},
                                     {"meshes/disk40.msh", {1227, 420, 463, 442}}}) {
    PoissonProblem problem(meshFromFile(sourcePath(mesh)), PoissonKind::kPaper);
    const CurvatureBounds bounds = problem.curvatureBounds();
    for (std::size_t i = 0; i < types.size(); ++i) {
      const std::string prefix = concat(" -tao_", types.at(i));
      setOptions(concat("-tao_type ", types.at(i), prefix, "_lipschitz ", bounds.lipschitz, prefix,
                        "_convexity ", bounds.convexity));
      EXPECT_NEAR(solvePoisson(problem, 1e-6).evaluations, counts.at(i), 0.15 * counts.at(i))
          << types.at(i) << " on " << mesh;
    }
  }
}

}  // namespace
}  // namespace a2gd::test::chain
