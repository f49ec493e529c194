// The judge's rules, on made-up evidence.
#include "method/judge.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace a2gd {
namespace {

/// A solve of (x - 1)^2 / 2 from x = 2, whose steps the test chooses.
class JudgeOfAParabola : public testing::Test {
 protected:
  void moveTo(double next) {
    SegmentSums sums;
    sums.step2 = sums.metricStep2 = sums.curvature = sums.gradientChange2 =
        std::pow(next - error, 2);
    sums.slope = next * (next - error);
    sums.after2 = sums.residual2 = sums.dualResidual2 = next * next;
    sums.size2 = std::pow(1 + next, 2);
    const Segment segment(sums, {}, {error * error / 2}, {next * next / 2}, 0);
    judge.countEvaluation();
    judge.observeTrial(segment);
    judge.observeStep(segment, std::abs(next), 0);
    error = next;
  }

  Judge::Standing standing() const { return judge.defaultTolerance(false); }

  double error = 1;
  Judge judge{{true, false}, 0.5, 1, 2, 0};
};

TEST_F(JudgeOfAParabola, ADefaultToleranceNeedsQuietStepsAndAModel) {
  moveTo(1e-3);
  EXPECT_EQ(standing(), Judge::Standing::doubted);
  moveTo(1e-10);
  EXPECT_EQ(standing(), Judge::Standing::needsLook);
  judge.observeUnits(Prospect{1e-20, 1e-10}, false);
  moveTo(1e-11);
  EXPECT_EQ(standing(), Judge::Standing::doubted);
  moveTo(1e-12);
  EXPECT_EQ(standing(), Judge::Standing::upheld);
}

TEST_F(JudgeOfAParabola, AModelThatExpectsMoreRefutesQuietSteps) {
  moveTo(1e-10);
  judge.observeUnits(Prospect{0.1, 0.1}, false);
  for (const double next : {1e-11, 1e-12, 1e-13}) moveTo(next);
  EXPECT_EQ(standing(), Judge::Standing::doubted);
}

TEST_F(JudgeOfAParabola, NoiseIsASuccessOnlyWithNoGoal) {
  for (int step = 0; step < 60; ++step) moveTo(step % 2 ? 1e-4 : -1e-4);
  EXPECT_EQ(judge.verdict(true).look, Look::atNoise);
  judge.observeNoise(1e-4, false);
  EXPECT_EQ(judge.verdict(true).look, Look::atUnits);
  judge.observeUnits(Prospect{1e-8, 1e-4}, false);
  judge.observeGoal(true);
  EXPECT_EQ(judge.verdict(true).ending, Ending::noisyGradient);
  judge.observeGoal(false);
  EXPECT_EQ(judge.verdict(true).ending, Ending::atGradientNoise);
}

TEST_F(JudgeOfAParabola, AStallWithoutNoiseIsAFailure) {
  judge.observeGoal(false);
  for (int step = 0; step < 2100; ++step) moveTo(step % 2 ? 1e-4 : -1e-4);
  judge.observeNoise(0, false);
  judge.observeUnits(Prospect{1e-8, 1e-4}, false);
  EXPECT_EQ(judge.verdict(true).ending, Ending::stall);
  EXPECT_EQ(judge.verdict(false).ending, Ending::evaluationLimit);
}

}  // namespace
}  // namespace a2gd
