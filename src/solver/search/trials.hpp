// The one route of a trial step: it is proposed, held within reach, evaluated and measured.
#pragma once

#include <optional>

#include "method/halt.hpp"
#include "method/judge.hpp"
#include "search/certifier.hpp"
#include "search/iterates.hpp"
#include "search/objective.hpp"
#include "search/singular_bounds.hpp"
#include "search/visited_points.hpp"

namespace a2gd {

/// Every call is collective.
class Trials {
 public:
  Trials(Tao tao, Iterates& iterates, Objective& objective, Geometry& geometry,
         Certifier& certifier, Judge& judge)
      : tao_(tao),
        iterates_(iterates),
        work_(iterates.workspace()),
        objective_(objective),
        geometry_(geometry),
        certifier_(certifier),
        judge_(judge) {}

  /// Returns whether the passes have changed their kind.
  bool fit(Vec model, bool fuses);
  bool isFused() const { return kernel_ && kernel_->isFused(); }

  /// Tries the step that stepFor(1) returns. While that is too long, it asks stepFor(fraction) for
  /// one shortened to that fraction.
  template <class StepFor>
  Segment run(StepFor&& stepFor) {
    Step step = stepFor(1.0);
    for (int round = 0; round < kMostShortenings; ++round) {
      propose(step);
      const double fraction = fractionWithinReach(step);
      if (fraction == 1) return conclude(step, evaluateAndMeasure(step));
      // A step that bounds have clipped hardly shrinks with its move.
      step = stepFor(round < kGentleShortenings ? fraction : std::min(fraction, 0.1));
    }
    throw Halt{judge_.causeOfStall()};
  }

  /// Evaluates at a trial point that the caller has set, and returns whether h is finite there.
  bool evaluate();
  /// The same without trying the patience of the judge.
  bool evaluateAside();
  /// For a trial point of which only the values are known.
  Segment unmeasured();

  /// x as the end of a step of no length.
  SegmentSums measureCurrent(SecantPairs* pairs = nullptr);

  /// Finds what the pass after an evaluation cannot: a gradient mapping, and what a PC makes.
  void complete(Point& point);
  /// Keeps the step of a gradient mapping near 2 / L. Returns whether the residual at x has
  /// changed.
  bool fitResidualTo(double lipschitz);
  void forgetMapping() { mappingLength_ = 0; }
  /// For another start, or another h.
  void forgetPoints() { visited_ = {}; }

  SingularBounds& walls() { return walls_; }

  void persist(Archive& archive) {
    archive("mapping_length", mappingLength_).part("walls", walls_).part("visited", visited_);
  }

 private:
  static constexpr int kGentleShortenings = 20, kMostShortenings = 100;

  void propose(const Step& step);
  double spanOf(const Step& step) const;
  double fractionWithinReach(const Step& step);
  Segment evaluateAndMeasure(const Step& step);
  StepKernel::Totals measure(const Step& step, const Shares& shares);
  Segment conclude(const Step& step, const Segment& segment);
  bool wasClipped(const Step& step, const Segment& segment) const;
  Segment makeSegment(const StepSums& sums, const Value& from);

  Tao tao_;
  Iterates& iterates_;
  Workspace& work_;
  Objective& objective_;
  Geometry& geometry_;
  Certifier& certifier_;
  Judge& judge_;
  SingularBounds walls_{work_};
  VisitedPoints visited_;
  std::optional<StepKernel> kernel_;
  double mappingLength_ = 0;  ///< the step of the gradient mapping; 0 before the first
};

}  // namespace a2gd
