#include "search/gradient_descent.hpp"

namespace a2gd {

double probeLipschitz(Search& search) {
  constexpr double kLeastChange2 = 1e-16;  // of the gradient, relative: half its digits are good
  constexpr double kLongestProbe = 100;    // in steps of 1 / L
  constexpr double kWidening = 1e3;
  int wideningsLeft = 3;
  double length = search.geometry().probeLength();
  for (;;) {
    const Segment segment =
        search.searchByRule([&](double fraction) { return StepRule{length *= fraction}; });
    const SegmentSums& sums = segment.sums();
    if (!segment.isUsable() || segment.leastLipschitz() * length > kLongestProbe) {
      length /= 10;
      wideningsLeft = 0;
      ++search.statistics().line_searches;
    } else if (sums.gradientChange2 > kLeastChange2 * sums.after2 && !segment.isFlat()) {
      return segment.lipschitzEstimate(1 / length);
    } else if (sums.step2 == 0 || wideningsLeft-- == 0) {
      return 1 / length;
    } else {
      length *= kWidening;
    }
  }
}

void takeGradientStep(Search& search, StepLengthRule& rule, bool monotone) {
  Statistics& statistics = search.statistics();
  for (;; ++statistics.line_searches) {
    const Segment segment = search.searchByRule([&](double fraction) {
      rule.shortenStep(fraction);
      statistics.lipschitz = rule.lipschitz();
      return StepRule{1 / rule.lipschitz()};
    });
    if (!segment.isUsable() || (monotone && segment.objectiveChange() > 0)) {
      rule.shortenStep(segment);
    } else if (rule.review(segment)) {
      search.accept(segment);
      ++statistics.steps.gradient;
      statistics.convexity = rule.convexity();
      statistics.perturbation = rule.perturbation();
      return;
    }
  }
}

}  // namespace a2gd
