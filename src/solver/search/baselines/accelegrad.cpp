// AcceleGrad, by Levy, Yurtsever and Cevher: z+ = z - w eta g, moved into a ball of diameter D,
// where eta = 2 D / sqrt(G^2 + sum w^2 |g|^2) and w = max(1, (k + 1) / 4).
#include <algorithm>
#include <cmath>

#include "search/baselines/baselines.hpp"
#include "search/baselines/momentum_method.hpp"
#include "support/checks.hpp"

namespace a2gd {
namespace {

// y holds the source's z, which stays in a ball of diameter D around the start. A guessed D only
// scales the steps, since its ball might not hold the minimiser.
class AcceleGrad : public MomentumMethod {
 public:
  AcceleGrad() : MomentumMethod(TAOACCELEGRAD, Needs::nothing) {}

  void readOptions(OptionReader& options) override {
    MomentumMethod::readOptions(options);
    const char* name = "-tao_accelegrad_diameter";
    auto value = options.real(name, "D; 0 takes max(1, |x0|), with no ball", "", givenDiameter_);
    if (value) givenDiameter_ = nonNegative(*value, name);
    name = "-tao_accelegrad_gradient_bound";
    value = options.real(name, "G, which only shortens the first steps", "", gradientBound_);
    if (value) gradientBound_ = nonNegative(*value, name);
  }

  void view(PetscViewer asciiViewer) const override {
    MomentumMethod::view(asciiViewer);
    printLine(asciiViewer, "D=", diameter_ > 0 ? diameter_ : givenDiameter_,
              ", G=", gradientBound_);
  }

  void start(Search& search, Search::Continuity continuity) override {
    MomentumMethod::start(search, continuity);
    if (continuity == Search::Continuity::samePoint) return;
    centre_ = copyOf(search.current().x);
    diameter_ = givenDiameter_ > 0 ? givenDiameter_ : std::max(1.0, norm2(centre_));
    gradientSum_ = gradientBound_ * gradientBound_;
  }

 private:
  static double weight(double k) { return k <= 2 ? 1 : (k + 1) / 4; }

  void advance(Search& search, bool) override {
    Workspace& work = search.workspace();
    const double w = weight(age());
    gradientSum_ += w * w * work.current.dualResidual2;
    const double eta = 2 * diameter_ / std::sqrt(gradientSum_);
    A2GD_CALL(VecAXPBYPCZ(work.y, -w * eta, -1, 1, work.current.gradient, centre_));
    const double shrinkage = givenDiameter_ > 0 ? diameter_ / (2 * norm2(work.y)) : 1;
    A2GD_CALL(VecAYPX(work.y, std::min(1.0, shrinkage), centre_));

    // x+ = z+ / w+ + (1 - 1 / w+) (x - eta grad h(x))
    StepRule rule;
    rule.pull = 1 / weight(age() + 1);
    rule.length = (1 - rule.pull) * eta;
    rule.keep = 1;
    takeStep(search, rule);
    setCurvature(1 / eta, 0);
  }

  double givenDiameter_ = 0;
  double gradientBound_ = 0;
  double diameter_ = 0;
  double gradientSum_ = 0;
  Owned<Vec> centre_;
};

}  // namespace

std::unique_ptr<Method> makeAcceleGrad(Tao) { return std::make_unique<AcceleGrad>(); }

}  // namespace a2gd
