// Each method evaluates the points that its recurrence gives, written as in its source.
#include <gtest/gtest.h>

#include <utility>

#include "solver/baselines/chain.hpp"

namespace a2gd::test::chain {
namespace {

constexpr std::size_t kSteps = 20;
constexpr double kL1 = 0.4;

Array shrink(const Array& w, double threshold) {
  Array result(kSize);
  for (int i = 0; i < kSize; ++i) result[i] = w[i] - std::clamp(w[i], -threshold, threshold);
  return result;
}

/// Returns the old x. Unlike std::exchange, it computes a lazy `next` while x is still whole.
Array moveTo(Array& x, const Array& next) { return std::exchange(x, next); }

double secant(const Array& from, const Array& to) {
  return length(gradient(to) - gradient(from)) / length(to - from);
}

/// The solver's evaluations, to be matched one by one.
class Trace {
 public:
  explicit Trace(const std::string& options, double l1 = 0) : solve_(options + " -tao_gttol 0") {
    A2GD_CALL(TaoSetMaximumIterations(solve_.tao(), 2 * kSteps));
    if (l1 > 0) A2GD_CALL(TaoA2GDSetL1(solve_.tao(), l1, nullptr));
    solve_.run();
    expect(start());
  }

  bool continues() const { return next_ <= kSteps && !testing::Test::HasFailure(); }

  void expect(const Array& x) {
    EXPECT_LT(length(solve_.points().at(next_) - x), 1e-9) << "evaluation " << next_;
    ++next_;
  }

  /// For methods that probe for their first L: passes over the probe, and reads the step after it.
  double firstStepLength() {
    return length(solve_.points().at(++next_) - start()) / length(gradient(start()));
  }

 private:
  Solve solve_;
  std::size_t next_ = 0;
};

void followNag(const std::string& options, double lipschitz, int restartAfter) {
  Trace trace(options);
  Array x = start(), y = x;
  int rises = 0, restarts = 0;
  for (double k = 0; trace.continues(); ++k) {
    const double before = value(y);
    const Array previous = moveTo(x, y - gradient(y) / lipschitz);
    y = x + k / (k + 3) * (x - previous);
    trace.expect(y);
    rises = value(y) > before ? rises + 1 : 0;
    if (restartAfter > 0 && rises == restartAfter) {
      x = y;
      k = -1;
      rises = 0;
      ++restarts;
    }
  }
  EXPECT_EQ(restarts > 0, restartAfter > 0);
}

TEST(Recurrence, Nag) { followNag("nag", kLipschitz, 0); }
TEST(Recurrence, NagPrefersTheOptionsL) { followNag("nag -tao_nag_lipschitz 7", 7, 0); }

TEST(Recurrence, NagRestarts) {
  followNag("nag -tao_nag_restart 1", kLipschitz, 1);
  followNag("nag -tao_nag_restart 2", kLipschitz, 2);
}

TEST(Recurrence, Fista) {
  for (const double l1 : {0.0, kL1}) {
    Trace trace("fista", l1);
    Array x = start(), y = x;
    for (double t = 1; trace.continues();) {
      const Array previous = moveTo(x, shrink(y - gradient(y) / kLipschitz, l1 / kLipschitz));
      const double earlier = std::exchange(t, (1 + std::sqrt(1 + 4 * t * t)) / 2);
      y = x + (earlier - 1) / t * (x - previous);
      trace.expect(y);
    }
  }
}

TEST(Recurrence, AorHb) {
  Trace trace("aorhb");
  const double s = std::pow(std::sqrt(kLipschitz) + std::sqrt(kConvexity), 2);
  Array x = start(), previous = x;
  while (trace.continues()) {
    const Array step = (kLipschitz * (x - previous) - 2.0 * gradient(x) + gradient(previous)) / s;
    previous = x;
    x += step;
    trace.expect(x);
  }
}

TEST(Recurrence, PerturbedCompositeAorHb) {
  Trace trace("aorhb -tao_aorhb_epsilon 0.1", kL1);
  Array x = start(), y = x;
  double epsilon = 0.1 * kLipschitz, stage = 0;
  while (trace.continues()) {
    const double mu = std::max(epsilon, kConvexity);
    const double alpha = std::sqrt(mu / kLipschitz);
    const double step = alpha / ((1 + alpha) * mu);
    const Array previous = moveTo(x, (x + alpha * y) / (1 + alpha));
    y = shrink((y + alpha * x) / (1 + alpha) - step * (2.0 * gradient(x) - gradient(previous)),
               step * kL1);
    trace.expect(x);
    stage += alpha;
    if (stage < std::log(4.0)) continue;
    stage = 0;
    epsilon /= 2;
  }
  EXPECT_LT(epsilon, 0.05 * kLipschitz);
}

TEST(Recurrence, TripleMomentum) {
  Trace trace("tm");
  const double rho = 1 - std::sqrt(kConvexity / kLipschitz);
  const double alpha = (1 + rho) / kLipschitz, beta = rho * rho / (2 - rho);
  const double gamma = beta / (1 + rho);
  Array xi = start(), previous = xi, y = xi;
  while (trace.continues()) {
    const Array next = (1 + beta) * xi - beta * previous - alpha * gradient(y);
    previous = moveTo(xi, next);
    y = (1 + gamma) * xi - gamma * previous;
    trace.expect(y);
  }
}

void followAcceleGrad(const std::string& options, double diameter, double bound, bool projects) {
  Trace trace(options);
  const auto weight = [](double k) { return k <= 2 ? 1 : (k + 1) / 4; };
  Array x = start(), z = x;
  double sum = bound * bound;
  for (double k = 0; trace.continues(); ++k) {
    const Array g = gradient(x);
    sum += std::pow(weight(k) * length(g), 2);
    const double eta = 2 * diameter / std::sqrt(sum);
    z -= weight(k) * eta * g;
    const double distance = length(z - start());
    if (projects && distance > diameter / 2)
      z = start() + (z - start()) * diameter / 2.0 / distance;
    const Array y = x - eta * g;
    x = z / weight(k + 1) + (1 - 1 / weight(k + 1)) * y;
    trace.expect(x);
  }
}

TEST(Recurrence, AcceleGrad) {
  followAcceleGrad("accelegrad -tao_accelegrad_diameter 9 -tao_accelegrad_gradient_bound 20", 9, 20,
                   true);
  followAcceleGrad("accelegrad", length(start()), 0, false);
}

TEST(Recurrence, NagFree) {
  Trace trace("nagfree");
  double lipschitz = 1 / trace.firstStepLength(), convexity = lipschitz;
  Array x = start(), y = x;
  while (trace.continues()) {
    const double beta = (std::sqrt(lipschitz) - std::sqrt(convexity)) /
                        (std::sqrt(lipschitz) + std::sqrt(convexity));
    const Array previousY = moveTo(y, x - gradient(x) / lipschitz);
    const Array previousX = moveTo(x, y + beta * (y - previousY));
    trace.expect(x);
    const Array change = gradient(x) - gradient(previousX);
    const double needed = inner(change, change) / inner(change, x - previousX);
    if (needed > lipschitz) lipschitz = std::max(needed, lipschitz * 4 / 3);
    convexity = std::min(convexity, secant(previousX, x));
  }
}

TEST(Recurrence, AdProxGd) {
  Trace trace("adproxgd");
  double step = trace.firstStepLength(), theta = 1.0 / 3;
  Array x = start();
  while (trace.continues()) {
    const Array previous = moveTo(x, x - step * gradient(x));
    trace.expect(x);
    const double excess = std::max(2 * std::pow(step * secant(previous, x), 2) - 1, 0.0);
    const double next = std::min(std::sqrt(2.0 / 3 + theta) * step, step / std::sqrt(excess));
    theta = next / std::exchange(step, next);
  }
}

/// Returns the number of line searches.
int followAdGd(bool everyStep, bool nesterov, bool barzilaiBorwein) {
  Trace trace(concat("adgd -tao_adgd_search_every_step ", everyStep, " -tao_adgd_nesterov ",
                     nesterov, " -tao_adgd_bb ", barzilaiBorwein));
  double lipschitz = 1 / trace.firstStepLength(), convexity = lipschitz, p = 0;
  int searches = 0;
  Array x = start();
  // Closer to the minimum, the Bregman divergence has too few digits to compare.
  while (trace.continues() && length(gradient(x)) > 1e-2) {
    const Array g = gradient(x), next = x - g / lipschitz, change = gradient(next) - g;
    trace.expect(next);
    const double bregman = value(x) - value(next) - inner(gradient(next), x - next);
    const double estimate = inner(change, change) / (2 * bregman);
    const Array credited = nesterov ? gradient(next) : g;
    const double credit = inner(credited, credited) / (2 * lipschitz);
    const double defect = inner(change, change) / (2 * lipschitz) - bregman;
    if (p + defect - credit > 0 || (everyStep && defect > (nesterov ? credit : 0))) {
      lipschitz = 3 * estimate;
      ++searches;
      continue;
    }
    const double ratio = convexity / lipschitz;
    p = (p + defect - credit) * (nesterov ? 1 - ratio : 1 / (1 + ratio));
    lipschitz = barzilaiBorwein ? inner(change, change) / inner(change, next - x) : estimate;
    convexity = std::min(convexity, lipschitz);
    x = next;
  }
  return searches;
}

TEST(Recurrence, AdGd) {
  EXPECT_LT(followAdGd(false, false, false), followAdGd(true, false, false));
  followAdGd(false, true, false);
  followAdGd(true, true, false);
  followAdGd(false, false, true);
}

}  // namespace
}  // namespace a2gd::test::chain
