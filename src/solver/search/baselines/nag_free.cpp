// NAG-free: Nesterov's method for strongly convex functions, with mu the least secant curvature
// so far, and L raised whenever a step shows that it is too small.
#include <algorithm>
#include <cmath>

#include "search/baselines/baselines.hpp"
#include "search/baselines/momentum_method.hpp"
#include "search/gradient_descent.hpp"

namespace a2gd {
namespace {

class NagFree : public MomentumMethod {
 public:
  NagFree() : MomentumMethod(TAONAGFREE, Needs::nothing) {}

  void start(Search& search, Search::Continuity continuity) override {
    MomentumMethod::start(search, continuity);
    if (continuity == Search::Continuity::none) setCurvature(0, 0);
  }

 private:
  void advance(Search& search, bool) override {
    if (lipschitz() == 0) {
      const double first = probeLipschitz(search);
      setCurvature(first, first);
    }
    const double root = std::sqrt(convexity() / lipschitz());
    const double momentum = (1 - root) / (1 + root);
    const Segment segment = takeStep(search, momentumRule(momentum, (1 + momentum) / lipschitz()));
    const double secant = segment.secantCurvature();
    if (secant > 0) setCurvature(raisedLipschitz(segment), std::min(convexity(), secant));
  }

  // The steps are stable down to 3/4 of the true L. A running maximum would settle just there,
  // where an undamped oscillation hides mu, so an L that proves too small grows by at least 4/3.
  double raisedLipschitz(const Segment& segment) const {
    const SegmentSums& sums = segment.sums();
    const double needed =
        segment.isConvex() ? sums.gradientChange2 / sums.curvature : segment.secantCurvature();
    return needed > lipschitz() ? std::max(needed, lipschitz() * 4 / 3) : lipschitz();
  }
};

}  // namespace

std::unique_ptr<Method> makeNagFree(Tao) { return std::make_unique<NagFree>(); }

}  // namespace a2gd
