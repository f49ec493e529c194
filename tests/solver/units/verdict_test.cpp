// Success and failure that can be trusted, with the tolerances left alone and with them set.
#include "solver/terms/cases.hpp"
#include "solver/units/units.hpp"

namespace a2gd::test {
namespace {

Function parabolaAround(double centre) {
  return summed(
      [centre](double x, double& slope) { return (slope = x - centre) * (x - centre) / 2; });
}

TEST(DefaultTolerances, DoNotEndASolveFarFromTheMinimiser) {
  for (const double centre : {1e-20, 1e9, 1e20}) {
    Job job(parabolaAround(centre), Entries(2));
    EXPECT_GT(job.withDefaultTolerances().solve(), 0);
    EXPECT_NEAR(job.solution()[0] / centre, 1, 1e-6);
    EXPECT_LE(job.calls, 60);
  }
  for (const auto& [factor, offset] :
       {std::pair{1e-12, 0.0}, {1e12, 0.0}, {1.0, 1e9}, {1.0, -1e9}}) {
    Job job(inUnits(rosenbrock, {1, 1}, factor, offset), {-1.2, 1});
    EXPECT_GT(job.withDefaultTolerances().solve(), 0);
    EXPECT_LT(distance(job.solution(), {1, 1}), offset == 0 ? 1e-7 : 0.01)
        << factor << ' ' << offset;
    EXPECT_LE(job.calls, 100);
  }
}

TEST(DefaultTolerances, StillHoldForThePapersVariant) {
  Job job(parabolaAround(1e9), Entries(1));
  EXPECT_EQ(job.withDefaultTolerances().with("-tao_a2gd_variant paper").solve(),
            TAO_CONVERGED_GRTOL);
  EXPECT_EQ(job.calls, 1);
}

TEST(DefaultTolerances, AnOptimalStartIsAQuickSuccess) {
  for (const double offset : {0.0, 5.0}) {
    const Entries start{1 + 1e-13, 1};
    Job job(inUnits(rosenbrock, {1, 1}, 1, offset), start);
    EXPECT_EQ(job.withDefaultTolerances().solve(), TAO_CONVERGED_GATOL);
    EXPECT_EQ(job.solution(), start);
    EXPECT_LE(job.calls, 3);
  }
}

TEST(DefaultTolerances, TheLastEvaluationIsAtTheSolution) {
  for (const double factor : {1.0, 1e12}) {
    Job job(scaledBy(factor, Chain{20, 0.1}.curved(normals(20, 1))), Entries(20));
    const std::vector<Entries> points = pointsOf(job.withDefaultTolerances());
    EXPECT_TRUE(hasSucceeded(job));
    EXPECT_EQ(points.back(), job.solution());
  }
}

TEST(DefaultTolerances, NoOffsetHidesThatThereIsNoMinimum) {
  const Function line = summed([](double x, double& slope) { return (slope = 1) * x; });
  const Function trough = [](const Entries& x, Entries& gradient) {
    gradient = {2 * (x[0] - x[1]) - 1, 2 * (x[1] - x[0]) - 1};
    return std::pow(x[0] - x[1], 2) - x[0] - x[1];
  };
  for (const Function& f : {line, trough}) {
    Job job(inUnits(f, {1, 1}, 1, 1e9), {0, 1});
    EXPECT_EQ(job.withDefaultTolerances().solve(), TAO_DIVERGED_USER);
    EXPECT_CONTAINS(job.diagnosis(), "unbounded");
    EXPECT_LE(job.calls, 500);
  }
}

// Even a value that equals the default is the application's word.
TEST(SetTolerances, KeepTheirMeaningInTao) {
  Job relative(parabolaAround(1e9), Entries(1)), absolute(parabolaAround(1e-9), Entries(1));
  EXPECT_EQ(relative.withDefaultTolerances().with("-tao_grtol 1e-8").solve(), TAO_CONVERGED_GRTOL);
  EXPECT_EQ(absolute.withDefaultTolerances().with("-tao_gatol 1e-8").solve(), TAO_CONVERGED_GATOL);
  EXPECT_EQ(relative.calls + absolute.calls, 2);

  // grtol is met from the start, and must neither end the solve nor hide gttol.
  Job mixed(inUnits(rosenbrock, {1, 1}, 1, 1e12), {-1.2, 1});
  EXPECT_EQ(mixed.withDefaultTolerances().with("-tao_gttol 0.1").solve(), TAO_CONVERGED_GTTOL);
  EXPECT_GT(mixed.iterations, 0);
}

TEST(SetTolerances, OnTheChangeOfFAndOfX) {
  const Function f = inUnits(Chain{30, 0.01}.curved(normals(30, 1)), Entries(30, 1), 1, 1);
  Job whole(f, Entries(30, 1));
  whole.solve();
  for (const bool isOnX : {false, true}) {
    Job job(f, Entries(30, 1));
    A2GD_CALL(TaoA2GDSetChangeTolerances(job.tao, isOnX ? 0 : 1e-3, isOnX ? 1e-2 : 0));
    Entries before, last;
    job.watch([&] { before = std::exchange(last, job.solution()); });
    EXPECT_EQ(job.solve(), TAO_CONVERGED_STEPTOL);
    EXPECT_CONTAINS(job.diagnosis(), isOnX ? "xrtol" : "frtol");
    EXPECT_LE(
        isOnX ? distance(before, last) / length(last) : 1 - job.objective / valueOf(f, before),
        isOnX ? 1e-2 : 1e-3);
    EXPECT_LT(job.objective, 1.1) << "the short first step is no convergence";
    EXPECT_LT(job.calls, whole.calls);
  }
  PetscReal frtol = 0, xrtol = 0;
  whole.with("-tao_a2gd_frtol 0.5 -tao_a2gd_xrtol 0.25");
  A2GD_CALL(TaoA2GDGetChangeTolerances(whole.tao, &frtol, &xrtol));
  EXPECT_EQ(Entries({frtol, xrtol}), Entries({0.5, 0.25}));
  EXPECT_CONTAINS(errorOf([&] { whole.with("-tao_a2gd_xrtol -3"); }), "-tao_a2gd_xrtol");
}

class Noise : public WithAndWithoutMemory {};
INSTANTIATE_TEST_SUITE_P(Memory, Noise, testing::Values(0, PETSC_DEFAULT));

TEST_P(Noise, OfTheGradientIsASuccessOnlyWithNoToleranceSet) {
  for (const double stiffest : {30.0, 500.0}) {
    for (const bool isSet : {false, true}) {
      int floor = 0;
      RandomStream random(1, 0);
      Job job({}, normals(40, 1));
      job.function = [&](const Entries& x, Entries& gradient) {
        double value = 0;
        for (std::size_t i = 0; i < x.size(); ++i) {
          const double curvature = 1 + stiffest * double(i) / 40, d = x[i] - 1;
          value += curvature * (d * d / 2 + std::pow(d, 4) / 20);
          gradient[i] = curvature * (d + d * d * d / 5);
        }
        if (floor == 0 && length(gradient) < 5e-3) floor = job.calls;
        for (double& entry : gradient) entry += 1e-4 * random.normal();
        return value;
      };
      job.withDefaultTolerances().with(memory() + (isSet ? "-tao_gttol 1e-14" : ""));
      EXPECT_EQ(job.solve(), isSet ? TAO_DIVERGED_TR_REDUCTION : TAO_CONVERGED_STEPTOL);
      EXPECT_CONTAINS(job.diagnosis(), "noise");
      EXPECT_GT(floor, 0);
      EXPECT_LE(job.calls, 2 * floor + 100) << stiffest;
    }
  }
}

TEST_P(Noise, OfSinglePrecisionIsFoundSoon) {
  const Entries minimiser = normals(30, 1);
  const Function exact = inUnits(Chain{30, 0.3}.curved(minimiser), Entries(30, 1), 1, 2);
  const Function narrow = [&](const Entries& x, Entries& gradient) {
    return float(exact(tabulate(30, [&](std::size_t i) { return float(x[i]); }), gradient));
  };
  Job job(narrow, Entries(30)), wide(exact, Entries(30));
  EXPECT_EQ(job.withDefaultTolerances().with(memory()).solve(), TAO_CONVERGED_STEPTOL);
  EXPECT_CONTAINS(job.diagnosis(), "noise");
  EXPECT_LT(distance(job.solution(), minimiser), 1e-3);
  wide.with(memory()).solve();
  EXPECT_LE(job.calls, wide.calls + 100);
}

TEST(Diagnosis, KinksAreNoSuccessAndNoNoise) {
  const Function deviations = [](const Entries& x, Entries& gradient) {
    double value = 0;
    for (std::uint64_t row = 0; row < 12; ++row) {
      const Entries a = normals(x.size(), row);
      const double miss = inner(a, x) - std::cos(double(row));
      value += std::abs(miss);
      for (std::size_t i = 0; i < x.size(); ++i) gradient[i] += miss > 0 ? a[i] : -a[i];
    }
    return value;
  };
  Job job(deviations, Entries(4));
  EXPECT_LT(job.withDefaultTolerances().with("-tao_max_funcs 1500").solve(), 0);
  if (!job.diagnosis().empty()) {
    EXPECT_CONTAINS(job.diagnosis(), "kink");
  }
}

// On a path, the least of c'x + TV(x) over [0, 1] is at a vector of zeros and ones.
TEST(InexactProx, CertifiesNoWrongPointBesideALinearFunction) {
  const Entries cost = normals(150, 1);
  double endingOff = 0, endingOn = 0;
  for (const double c : cost) {
    endingOn =
        c + std::min(endingOn, std::exchange(endingOff, std::min(endingOff, endingOn + 1)) + 1);
  }
  const double least = std::min(endingOff, endingOn);
  for (const char* options : {"", "-tao_gttol 1e-3", "-tao_gttol 1e-3 -tao_a2gd_variant paper"}) {
    Job job([&](const Entries& x, Entries& g) { return inner(g = cost, x); }, Entries(150, 0.3));
    job.withDefaultTolerances().with(options).bound(Entries(150), Entries(150, 1));
    A2GD_CALL(
        TaoA2GDSetTotalVariation(job.tao, 1, matrixOf(pathDifferences(150), job.x), 1, nullptr));
    EXPECT_GT(job.solve(), 0) << options << job.diagnosis();
    EXPECT_NEAR(job.objective, least, *options ? 0.2 : 1e-7) << options;
  }
}

}  // namespace
}  // namespace a2gd::test
