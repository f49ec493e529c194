// Hard cases end well, and hopeless ones end promptly with the true reason and the best point.
#include <algorithm>
#include <limits>

#include "solver/fixture.hpp"
#include "support/float_traps.hpp"

namespace a2gd::test {
namespace {

constexpr double kNan = std::numeric_limits<double>::quiet_NaN();

class Failure : public WithAndWithoutMemory {
 protected:
  /// Solves, and checks that no iterate was better than the point returned.
  static TaoConvergedReason solveForBest(Job& job) {
    double best = valueOf(job.function, job.solution());
    job.watch([&] { best = std::min(best, valueOf(job.function, job.solution())); });
    const TaoConvergedReason reason = job.solve();
    EXPECT_LE(job.objective, best + 1e-9 * std::abs(best));
    job.expectConsistent();
    return reason;
  }

  const QuietArithmetic quiet;  // these objectives make NaNs, which -fp_trap must not see
  const Chain chain{12, 0.1};
  const Entries minimiser = normals(chain.size, 1);
  const Function quadratic = chain.quadratic(minimiser);
  const Entries zeros = Entries(chain.size);
};
INSTANTIATE_TEST_SUITE_P(Memory, Failure, testing::Values(0, PETSC_DEFAULT));

TEST_P(Failure, ATrialOutsideABarrierShrinksTheStep) {
  for (const double outside : {kNan, HUGE_VAL, double(PETSC_INFINITY)}) {
    for (const char* variant : {"paper", "plain", "tuned"}) {
      int trialsOutside = 0;
      const Function inside = summed([](double x, double& slope) {
        slope = 1 - 1e-3 / x;
        return x - 1e-3 * std::log(x);
      });
      const Function barrier = [&](const Entries& x, Entries& gradient) {
        if (*std::min_element(x.begin(), x.end()) > 0) return inside(x, gradient);
        ++trialsOutside;
        return outside;
      };
      Job job(barrier, {1, 2, 3, 4});
      EXPECT_GT(job.with(memory() + "-tao_gttol 1e-6 -tao_a2gd_variant " + variant).solve(), 0);
      EXPECT_GT(trialsOutside, 0);
      EXPECT_LT(distance(job.solution(), Entries(4, 1e-3)), 1e-8) << variant;
    }
  }
}

TEST_P(Failure, NanInTheGradientAloneShrinksTheStep) {
  Job job(summed([](double x, double& slope) {
            slope = 1 - 0.1 / std::sqrt(x);
            return x - 0.2 * std::sqrt(std::abs(x));
          }),
          {1, 2, 3});
  EXPECT_GT(job.with(memory()).solve(), 0);
  EXPECT_LT(distance(job.solution(), Entries(3, 0.01)), 1e-8);
}

TEST_P(Failure, NanAtTheStartIsReportedAtOnce) {
  for (const bool inGradient : {false, true}) {
    Job job(
        [&](const Entries&, Entries& gradient) {
          gradient.back() = inGradient ? kNan : 1;
          return inGradient ? 1 : kNan;
        },
        minimiser);
    EXPECT_EQ(job.with(memory()).solve(), TAO_DIVERGED_NAN);
    EXPECT_EQ(job.calls, 1);
    EXPECT_EQ(job.solution(), minimiser);
    EXPECT_CONTAINS(job.diagnosis(), "at the start");
  }
}

TEST_P(Failure, NanEverywhereElseEndsAtTheStart) {
  Job job([&](const Entries& x, Entries& g) { return x == zeros ? quadratic(x, g) : kNan; }, zeros);
  EXPECT_EQ(job.with(memory()).solve(), TAO_DIVERGED_NAN);
  EXPECT_LT(job.calls, 50);
  EXPECT_EQ(job.solution(), zeros);
  job.expectConsistent();
}

TEST_P(Failure, AWrongGradientIsNamed) {
  const std::vector<std::function<double(double, std::size_t)>> mistakes{
      [](double g, std::size_t) { return -g; },
      [](double g, std::size_t) { return g + 1; },
      [](double g, std::size_t i) { return i % 2 ? -g : g; },
  };
  for (std::size_t which = 0; which < mistakes.size(); ++which) {
    for (const char* variant : {"paper", "plain", "tuned"}) {
      SCOPED_TRACE(concat("mistake ", which, ", ", variant));
      Job job(
          [&](const Entries& x, Entries& gradient) {
            const double value = quadratic(x, gradient);
            for (std::size_t i = 0; i < x.size(); ++i)
              gradient[i] = mistakes[which](gradient[i], i);
            return value;
          },
          zeros);
      job.with(memory() + "-tao_a2gd_variant " + variant);
      EXPECT_EQ(solveForBest(job), TAO_DIVERGED_LS_FAILURE);
      EXPECT_CONTAINS(job.diagnosis(), "check the gradient");
      EXPECT_LT(job.calls, 300);
    }
  }
}

TEST_P(Failure, AnUnboundedProblemIsNamedUnderTaosDefaultTolerances) {
  const std::vector<Function> unbounded{
      summed([](double x, double& slope) { return (slope = 1) * x; }),
      summed([](double x, double& slope) { return (slope = -x) * x / 2; }),
      [](const Entries& x, Entries& gradient) {  // a trough that slopes
        gradient = {x[0], 3 * x[1], -1};
        return (x[0] * x[0] + 3 * x[1] * x[1]) / 2 - x[2];
      },
  };
  for (std::size_t which = 0; which < unbounded.size(); ++which) {
    SCOPED_TRACE(which);
    Job job(unbounded[which], {1, 2, 3});
    job.withDefaultTolerances().with(memory());
    EXPECT_EQ(solveForBest(job), TAO_DIVERGED_USER);
    EXPECT_CONTAINS(job.diagnosis(), "unbounded");
    EXPECT_LT(job.calls, 500);
  }
}

TEST_P(Failure, AnErrorInTheCallbackPropagatesAndTheTaoSurvives) {
  for (const int failingCall : {1, 2, 7, 8, 13}) {
    int calls = 0;
    Job job(
        [&](const Entries& x, Entries& gradient) {
          if (++calls == failingCall) throw Error("the model blew up");
          return quadratic(x, gradient);
        },
        zeros);
    EXPECT_EQ(job.with(memory()).solveError(), "the model blew up");
    EXPECT_LE(valueOf(quadratic, job.solution()), 0);
    EXPECT_GT(job.solve(), 0);
    EXPECT_LT(distance(job.solution(), minimiser), 1e-5);
  }
}

TEST_P(Failure, AStartAtTheOptimumTakesOneEvaluation) {
  Job job(chain.curved(minimiser), minimiser);
  EXPECT_EQ(job.with(memory()).solve(), TAO_CONVERGED_GATOL);
  EXPECT_EQ(job.calls, 1);
  EXPECT_EQ(job.solution(), minimiser);
}

TEST_P(Failure, LinearAndFlatStretchesAreCrossed) {
  for (const double flat : {0.0, 2.0}) {
    const Function huber = summed([flat](double x, double& slope) {
      const double excess = std::max(0.0, std::abs(x) - flat);
      slope = std::copysign(std::min(excess, 1.0), x);
      return excess < 1 ? excess * excess / 2 : excess - 0.5;
    });
    for (const char* variant : {"paper", "tuned"}) {
      Job job(huber, {1e4, -300, 50, 1e6, -7});
      EXPECT_GT(job.with(memory() + "-tao_a2gd_variant " + variant).solve(), 0) << variant;
      EXPECT_LT(job.objective, 1e-14);
      EXPECT_LT(job.calls, 1500) << variant;
    }
  }
}

TEST_P(Failure, RosenbrocksValleyIsFollowed) {
  for (const Entries& start : {Entries{-1.2, 1}, Entries{0, 3}, Entries{-5, -5}}) {
    Job job(rosenbrock, start);  // on 3 ranks or more, some own nothing
    EXPECT_GT(job.with(memory() + "-tao_gttol 0 -tao_gatol 1e-8").solve(), 0);
    EXPECT_LT(distance(job.solution(), {1, 1}), 1e-6);
    EXPECT_LT(job.calls, 1500);
  }
}

TEST_P(Failure, AToleranceOutOfReachEndsAsAStall) {
  const Function offGrid = [&](const Entries& x, Entries& gradient) {
    double value = quadratic(x, gradient);
    for (std::size_t i = 0; i < x.size(); ++i) {  // so that no x makes the gradient exactly 0
      gradient[i] += 1e-20;
      value += 1e-20 * x[i];
    }
    return value;
  };
  Job job(offGrid, zeros);
  EXPECT_EQ(solveForBest(job.with(memory() + "-tao_gttol 1e-30")), TAO_DIVERGED_TR_REDUCTION);
  EXPECT_CONTAINS(job.diagnosis(), "stalled");
  EXPECT_LT(distance(job.solution(), minimiser), 1e-12);
  EXPECT_LT(job.calls, 800);
}

TEST_P(Failure, ANoisyObjectiveDoesNotStopAGoodGradient) {
  for (const double noise : {1e-9, 1e-6}) {
    RandomStream random(1, 0);
    Job job([&](const Entries& x, Entries& g) { return quadratic(x, g) + noise * random.normal(); },
            zeros);
    EXPECT_GT(job.with(memory() + "-tao_gttol 1e-10").solve(), 0) << noise << job.diagnosis();
    EXPECT_LT(distance(job.solution(), minimiser), 1e-7);
    EXPECT_LT(job.calls, 600);
  }
}

TEST_P(Failure, AnObjectiveThatCancelsToZeroConverges) {
  Job job(summed([](double x, double& slope) {
            slope = std::sinh(x);
            return std::cosh(x) - 1;
          }),
          {30, -2, 5, 0.1});
  EXPECT_GT(job.with(memory() + "-tao_gttol 0 -tao_gatol 1e-12").solve(), 0);
  EXPECT_LT(length(job.solution()), 1e-12);
}

}  // namespace
}  // namespace a2gd::test
