// Wei and Chen's accelerated over-relaxation heavy ball. On a composite problem, or with mu = 0, it
// is perturbed: mu gives way to an epsilon that is halved in stages, down to mu.
#include <algorithm>
#include <cmath>
#include <utility>

#include "method/halt.hpp"
#include "search/baselines/baselines.hpp"
#include "search/baselines/momentum_method.hpp"
#include "support/checks.hpp"

namespace a2gd {
namespace {

class AorHb : public MomentumMethod {
 public:
  AorHb() : MomentumMethod(TAOAORHB, Needs::lipschitzAndConvexity) {}
  bool handlesProx() const override { return true; }

  void readOptions(OptionReader& options) override {
    MomentumMethod::readOptions(options);
    const char* name = "-tao_aorhb_epsilon";
    const auto value = options.real(name, "First perturbation, as a fraction of L", "", first_);
    if (value) first_ = positive(*value, name);
  }

  void view(PetscViewer asciiViewer) const override {
    MomentumMethod::view(asciiViewer);
    printLine(asciiViewer, "first perturbation: ", first_, " L");
  }

 private:
  void advance(Search& search, bool mustCertify) override {
    if (age() == 0) {
      epsilon_ = search.isComposite() || convexity() == 0 ? first_ * lipschitz() : 0;
      stageProgress_ = 0;
      suspended_ = {};
      subgradient_.reset();
      correction_ = 1;
    }
    const double mu = std::max(convexity(), epsilon_);
    const double alpha = std::sqrt(mu / lipschitz());
    if (!search.isComposite()) {
      // x+ = x - (2 g - g-) / s + L (x - x-) / s, where y holds x- - g- / L
      const double s = lipschitz() * (1 + alpha) * (1 + alpha);
      takeStep(search, momentumRule(lipschitz() / s, (age() == 0 ? 1 : 2) / s));
    } else if (mustCertify) {
      return certify(search);
    } else {
      takeCompositeStep(search, alpha, mu);
    }
    // The error shrinks by 1 + alpha / 2 a step, so a stage of 2 log(2) / alpha steps halves it.
    stageProgress_ += alpha;
    if (stageProgress_ < 2 * std::log(2.0)) return;
    stageProgress_ = 0;
    epsilon_ /= 2;
  }

  // x+ = (x + alpha y) / (1 + alpha),  y+ = prox of length * g at
  // (y + alpha x+) / (1 + alpha) - length (2 g+ - g).
  void takeCompositeStep(Search& search, double alpha, double mu) {
    Workspace& work = search.workspace();
    const Point resumed = std::exchange(suspended_, {});
    const double weight = 1 / (1 + alpha);
    const double length = alpha * weight / mu;
    A2GD_CALL(VecAXPBYPCZ(work.trial.x, weight, alpha * weight, 0,
                          resumed.x ? resumed.x : work.current.x, work.y));
    if (!search.moveUncertified(work.current.residualNorm)) throw Halt{Ending::notFinite};
    Vec w = work.trial.x;  // the trial point now holds the previous one
    Vec before = resumed.x ? resumed.gradient : work.trial.gradient;
    Vec after = work.current.gradient;

    // The residual at y, with its gradient extrapolated from x and x+: exact for a quadratic.
    if (subgradient_) {
      A2GD_CALL(VecAXPBYPCZ(subgradient_, 1 + 1 / alpha, -1 / alpha, 1, after, before));
      work.current.residualNorm = correction_ * norm2(subgradient_);
    } else {
      subgradient_ = duplicate(w);
    }
    A2GD_CALL(VecAXPBYPCZ(w, weight, alpha * weight, 0, work.y, work.current.x));
    A2GD_CALL(VecAXPBYPCZ(w, -2 * length, length, 1, after, before));
    work.term->prox(w, {length}, work.y);
    A2GD_CALL(VecAXPBYPCZ(subgradient_, 1 / length, -1 / length, 0, w, work.y));
  }

  // A proximal step from y, which has the solution's zeros and active bounds long before the
  // average x does. If its residual is not small enough, the recurrence goes on from x.
  void certify(Search& search) {
    if (!suspended_.x) {
      suspended_.x = copyOf(search.current().x);
      suspended_.gradient = copyOf(search.current().gradient);
    }
    const double estimate = search.current().residualNorm;
    const Segment segment = search.tryFixedStep({1 / lipschitz(), 1});
    if (!segment.isFinite()) throw Halt{Ending::notFinite};
    search.acceptPoint(segment);
    if (estimate > 0) correction_ *= std::clamp(search.current().residualNorm / estimate, 1.0, 2.0);
  }

  double first_ = 0.01;
  double epsilon_ = 0;
  double stageProgress_ = 0;
  double correction_ = 1;   ///< of the estimated residual, so that few certifications fail
  Owned<Vec> subgradient_;  ///< of g at y
  Point suspended_;         ///< x, while the current point is a certified one
};

}  // namespace

std::unique_ptr<Method> makeAorHb(Tao) { return std::make_unique<AorHb>(); }

}  // namespace a2gd
