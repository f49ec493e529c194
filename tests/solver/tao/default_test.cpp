// What the solver chooses when no option is set.
#include "solver/fixture.hpp"

namespace a2gd::test {
namespace {

struct Kinds {
  PetscInt gradient = 0, accelerated = 0, memory = 0;
};

Kinds stepsOf(const Job& job) {
  Kinds kinds;
  A2GD_CALL(TaoA2GDGetStepCounts(job.tao, &kinds.gradient, &kinds.accelerated, &kinds.memory));
  EXPECT_GE(kinds.gradient + kinds.accelerated + kinds.memory, job.iterations);
  return kinds;
}

/// A separable bowl of any size, with curvatures from 1 to 100 and a few far outside that.
Function bowl(double height, double width) {
  return [=](const Entries& x, Entries& gradient) {
    double value = 0;
    for (std::size_t i = 0; i < x.size(); ++i) {
      const double weight = height * (i % 997 == 0 ? 1e5 : double(1 + i % 100)), u = x[i] / width;
      value += weight * (u * u / 2 + u * u * u * u / 4);
      gradient[i] = weight * (u + u * u * u) / width;
    }
    return value;
  };
}

TEST(Default, OnlyTheTunedVariantTakesMemorySteps) {
  const Function f = Chain{16, 0.02}.curved(normals(16, 1));
  Job tuned(f, Entries(16));
  EXPECT_GT(tuned.solve(), 0);
  EXPECT_GT(stepsOf(tuned).memory, 0);
  for (const char* variant : {"paper", "plain"}) {
    Job job(f, Entries(16));
    EXPECT_GT(job.with(concat("-tao_a2gd_variant ", variant)).solve(), 0);
    EXPECT_EQ(stepsOf(job).memory, 0);
    EXPECT_EQ(stepsOf(job).gradient, 10);
    EXPECT_EQ(job.statistics().memory, 0);
    EXPECT_LT(tuned.calls, job.calls / 2);
  }
}

TEST(Default, TheMemoryFallsAsTheProblemGrows) {
  for (const auto& [size, pairs] : {std::pair{200, 24}, {2000, 16}, {20000, 9}, {20001, 5}}) {
    Job job(bowl(1, 1), Entries(size, 1));
    EXPECT_EQ(job.statistics().memory, pairs);
    job.with("-tao_max_it 1").solve();
    EXPECT_EQ(job.statistics().memory, pairs);
  }
}

TEST(Default, PairsInSinglePrecisionServeAtAnyMagnitude) {
  const Entries unit = normals(2500, 1);
  Job reference(bowl(1, 1), unit);
  EXPECT_GT(reference.solve(), 0);
  for (const auto& [height, width] :
       {std::pair{1e60, 1.0}, {1e-60, 1.0}, {1.0, 1e-45}, {1e40, 1e45}}) {
    const double scale = width;
    Job job(bowl(height, width),
            tabulate(unit.size(), [&](std::size_t i) { return scale * unit[i]; }));
    EXPECT_EQ(job.solve(), TAO_CONVERGED_GTTOL) << height << ' ' << width;
    EXPECT_LT(job.calls, 2 * reference.calls) << height << ' ' << width;
  }
}

TEST(Default, ASteepGradientAtATinyBoundIsNoNoise) {
  const Function entropy = summed([](double x, double& slope) {
    slope = std::log(x) + 2;
    return x * std::log(x) + x;
  });
  for (const double bound : {1e-12, 1e-15}) {
    Job job(entropy, tabulate(300, [](std::size_t i) { return 1 + 0.03 * double(i); }));
    EXPECT_GT(job.with(concat("-tao_a2gd_prox_lower ", bound)).solve(), 0) << job.diagnosis();
    EXPECT_LT(distance(job.solution(), Entries(300, std::exp(-2))), 1e-6);
  }
}

PetscErrorCode projectOnBall(Tao, Vec w, PetscReal, Vec x, void*) {
  PetscCall(VecCopy(w, x));
  return VecScale(x, 1 / std::max(1.0, norm2(w) / 5));
}

TEST(Default, MemoryStepsSpeedUpAUsersProx) {
  const Function f = Chain{60, 0.001}.quadratic(Entries(60, 1));
  Job job(f, Entries(60)), without(f, Entries(60));
  for (Job* each : {&job, &without})
    A2GD_CALL(TaoA2GDSetProx(each->tao, projectOnBall, nullptr, nullptr));
  EXPECT_GT(job.solve(), 0);
  EXPECT_GT(without.with("-tao_a2gd_memory 0").solve(), 0);
  EXPECT_NEAR(length(job.solution()), 5, 1e-12);
  EXPECT_LT(distance(job.solution(), without.solution()), 1e-5);
  EXPECT_LT(job.calls, 0.6 * without.calls);
}

TEST(Default, AProxThatCannotDeliverIsNamed) {
  const auto roughProjection = [](Tao, Vec w, PetscReal, Vec x, void*) {
    PetscCall(VecCopy(w, x));
    return VecScale(x, std::min(1.0, std::round(5e4 / std::max(norm2(w), 1.0) + 0.4) / 1e4));
  };
  const Function f = Chain{60, 0.001}.quadratic(Entries(60, 1));
  Job exact(f, Entries(60));
  A2GD_CALL(TaoA2GDSetProx(exact.tao, projectOnBall, nullptr, nullptr));
  exact.solve();
  for (const char* options : {"", "-tao_a2gd_memory 0"}) {
    Job job(f, Entries(60));
    A2GD_CALL(TaoA2GDSetProx(job.tao, roughProjection, nullptr, nullptr));
    if (job.with(options).solve() < 0) {
      EXPECT_CONTAINS(job.diagnosis(), "prox");
    }
    EXPECT_LT(distance(job.solution(), exact.solution()), 0.1) << options;
    EXPECT_LT(job.calls, 800) << options;
  }
}

}  // namespace
}  // namespace a2gd::test
