// The scalar logic, on made-up segments.
#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <numeric>
#include <vector>

#include "method/acceleration.hpp"
#include "method/chord.hpp"
#include "method/memory_budget.hpp"
#include "method/secant_table.hpp"
#include "support/random.hpp"

namespace a2gd {
namespace {

/// The step from x to `to` on curvature * x^2 / 2, with `error` added to the second value.
Segment parabolaSegment(double curvature, double x, double to, double error = 0, double noise = 0,
                        double gap2 = 0) {
  SegmentSums sums;
  sums.step2 = sums.metricStep2 = (to - x) * (to - x);
  sums.curvature = curvature * sums.step2;
  sums.gradientChange2 = curvature * sums.curvature;
  sums.slope = curvature * to * (to - x);
  sums.after2 = std::pow(curvature * to, 2);
  return {sums,
          {std::pow(curvature * x, 2), gap2},
          {curvature * x * x / 2},
          {curvature * to * to / 2 + error},
          noise};
}

TEST(Segment, RecoversTheCurvatureOfAParabolaEvenBelowTheNoise) {
  EXPECT_NEAR(parabolaSegment(7, 2, 1).lipschitzEstimate(1), 7, 1e-13);
  const Segment drowned = parabolaSegment(7, 2e-9, 1e-9, 1e-13, 1e-12);
  EXPECT_NEAR(drowned.lipschitzEstimate(1), 7, 1e-12);
  EXPECT_NEAR(drowned.objectiveChange(), -10.5e-18, 1e-30);
}

TEST(Segment, FlatAndConcaveStretchesGiveAUsableEstimate) {
  EXPECT_EQ(parabolaSegment(0, 2, 1).lipschitzEstimate(8), 2);
  EXPECT_EQ(parabolaSegment(3, 1, 1).lipschitzEstimate(8), 2);
  EXPECT_NEAR(parabolaSegment(-3, 1, 2).lipschitzEstimate(8), 3, 1e-14);
}

Settings paperSettings(double radius, double epsilon) {
  Settings settings;
  settings.variant = Variant::paper;
  settings.radius = radius;
  settings.epsilon = epsilon;
  return settings;
}

TEST(Acceleration, BacktracksToThreeTimesTheCurvature) {
  Acceleration acceleration(paperSettings(1e-3, 1e-6), 1, 1, 49);
  EXPECT_EQ(acceleration.review(parabolaSegment(7, 1, -6)), Acceleration::Verdict::retry);
  EXPECT_NEAR(acceleration.lipschitz(), 21, 1e-12);
}

TEST(Acceleration, LowersMuByThePapersFormula) {
  Acceleration acceleration(paperSettings(100, 1e-9), 8, 1, 49);
  EXPECT_EQ(acceleration.review(parabolaSegment(7, 1, 0.5)), Acceleration::Verdict::retry);
  EXPECT_NEAR(acceleration.convexity(), std::pow(7.0 / 100, 4.0 / 3) / 2, 1e-14);
}

TEST(Acceleration, AcceptsAStepThatNeitherLNorMuCanMend) {
  Acceleration acceleration(paperSettings(100, 1), 8, 1, 49);
  EXPECT_EQ(acceleration.review(parabolaSegment(7, 1, 0.5)),
            Acceleration::Verdict::acceptUnguarded);
}

TEST(Acceleration, KeepsMuWhenTheGapExceedsTheRadius) {
  Acceleration acceleration(paperSettings(1, 1e-9), 8, 1, 49);
  acceleration.adapt(parabolaSegment(7, 1, 0.5, 0, 0, 100), 1);
  EXPECT_EQ(acceleration.convexity(), 1);
}

TEST(EpsilonSchedule, HalvesAfterStagesThatGrowByRootTwoOrOnDecay) {
  EpsilonSchedule schedule(Settings(), 2, 1, 1);
  std::vector<int> stageEnds;
  for (int step = 1; step <= 60; ++step) {
    const double before = schedule.floor(9);
    schedule.advance(1);
    if (schedule.floor(9) != before) stageEnds.push_back(step);
  }
  EXPECT_EQ(stageEnds, (std::vector<int>{11, 27, 50}));  // m = 10, 15, 22
  schedule.advance(0);
  EXPECT_DOUBLE_EQ(schedule.floor(9), 2e-6 / 16);
}

/// The step from 0 to 1 on -t + a t^2 + b t^power.
Chord chordOf(double a, double b, double power) {
  const double finalSlope = -1 + 2 * a + power * b;
  return {finalSlope, finalSlope + 1, -1 + a + b, 0};
}

TEST(Chord, FindsTheMinimiserOfAParabolaOrAPower) {
  EXPECT_TRUE(chordOf(2, 0, 3).isParabola(1e-15));
  EXPECT_DOUBLE_EQ(chordOf(2, 0, 3).shiftToMinimiser(), -0.75);
  EXPECT_DOUBLE_EQ(chordOf(2, 0, 3).backtrack(), 0.25);
  EXPECT_DOUBLE_EQ(chordOf(0, 16, 4).backtrack(), 0.25);
}

TEST(Chord, FindsTheCurvatureAtTheEndOfACubic) {
  EXPECT_DOUBLE_EQ(chordOf(1, 1, 3).finalCurvatureRatio(), 8.0 / 5);
}

int drain(MemoryBudget& budget) {
  int steps = 0;
  for (; budget.allowsStep(); budget.spend()) ++steps;
  return steps;
}

TEST(MemoryBudget, StepsWithoutProgressMustBeEarnedByAcceleratedOnes) {
  MemoryBudget budget(1);
  EXPECT_EQ(drain(budget), 20);
  budget.countAcceleratedStep();
  EXPECT_EQ(drain(budget), 4);
}

TEST(MemoryBudget, AHalvingEarnsNoMoreThanTheAcceleratedRateAllows) {
  const double lipschitz = 1e4;  // and mu = 1, so f - f* is at most residual^2 / 2
  MemoryBudget budget(1);
  int steps = 0;
  for (int halving = 1; halving <= 20; ++halving) {
    const double residual = std::pow(0.5, halving);
    budget.observe(-1.5 * residual * residual, lipschitz, residual);
    steps += drain(budget);
    EXPECT_LE(steps, (halving + 1) * (20 + 8 * std::sqrt(lipschitz)));
  }
  EXPECT_GT(steps, 20 * std::sqrt(lipschitz));
}

constexpr int kDimension = 6;
using Vector = std::array<double, kDimension>;

double dot(const Vector& a, const Vector& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

Vector plus(Vector a, double factor, const Vector& b) {
  for (int i = 0; i < kDimension; ++i) a[i] += factor * b[i];
  return a;
}

/// H v by the definition H+ = (I - rho s y') H (I - rho y s') + rho s s', for the first `count`.
Vector applyBfgs(const std::vector<Vector>& s, const std::vector<Vector>& y, std::size_t count,
                 double scale, const Vector& v) {
  if (count == 0) return plus({}, scale, v);
  const Vector &step = s[count - 1], &change = y[count - 1];
  const double rho = 1 / dot(step, change);
  const Vector middle = applyBfgs(s, y, count - 1, scale, plus(v, -rho * dot(step, v), change));
  return plus(middle, rho * (dot(step, v) - dot(change, middle)), step);
}

TEST(SecantTable, GivesTheBfgsDirectionAsPairsComeAndGo) {
  RandomStream random(1, 0);
  const auto randomVector = [&] {
    Vector v;
    for (double& entry : v) entry = random.normal();
    return v;
  };
  SecantTable table;
  std::vector<Vector> s, y;
  Vector gradient = randomVector();
  for (int round = 0; round < 8; ++round) {
    if (s.size() == 3) {
      s.erase(s.begin());
      y.erase(y.begin());
    }
    table.keepNewest(static_cast<int>(s.size()));
    s.push_back(randomVector());
    y.push_back(plus(s.back(), 0.2, randomVector()));
    const double lastShift = round > 0 ? random.normal() : 0;
    if (round > 0) gradient = plus(gradient, lastShift, y[y.size() - 2]);
    gradient = plus(gradient, 1, y.back());
    PairProducts products;
    for (std::size_t i = 0; i < s.size(); ++i) {
      products.kept[i] = {dot(s[i], gradient), dot(y[i], gradient)};
    }
    products.candidate = {products.kept[s.size() - 1], dot(s.back(), y.back()),
                          dot(y.back(), y.back())};
    table.update(products, lastShift, false, true);

    const double shift = random.normal();
    const Combination move = table.direction(0.7, shift);
    Vector error = applyBfgs(s, y, s.size(), 0.7, plus(gradient, shift, y.back()));
    error = plus(error, move.descent, gradient);
    for (std::size_t i = 0; i < s.size(); ++i) {
      error = plus(plus(error, move.step[i], s[i]), move.change[i], y[i]);
    }
    EXPECT_LT(dot(error, error), 1e-24) << round;
  }
}

}  // namespace
}  // namespace a2gd
