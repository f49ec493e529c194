// Beck and Teboulle's FISTA with a constant step: y+ = prox(x - g / L),
// x+ = y+ + (t - 1) / t+ (y+ - y),  t+ = (1 + sqrt(1 + 4 t^2)) / 2.
#include <cmath>

#include "search/baselines/baselines.hpp"
#include "search/baselines/momentum_method.hpp"

namespace a2gd {
namespace {

// x is the extrapolated point, where the gradient is taken; y is the last proximal step's end.
class Fista : public MomentumMethod {
 public:
  Fista() : MomentumMethod(TAOFISTA, Needs::lipschitz) {}
  bool handlesProx() const override { return true; }

 private:
  void advance(Search& search, bool mustCertify) override {
    const double previous = age() == 0 ? 1 : t_;
    t_ = (1 + std::sqrt(1 + 4 * previous * previous)) / 2;
    const double momentum = (previous - 1) / t_;
    if (!search.isComposite()) {
      takeStep(search, momentumRule(momentum, (1 + momentum) / lipschitz()));
    } else if (mustCertify || momentum == 0 || !extrapolate(search, momentum)) {
      takeStep(search, {1 / lipschitz()});
    }
  }

  /// Returns false if h is not finite at the extrapolated point. The residual that it reports is
  /// the gradient mapping L |x - y+|, which bounds the residual at y+.
  bool extrapolate(Search& search, double momentum) const {
    Workspace& work = search.workspace();
    Vec scratch = work.trial.x;
    A2GD_CALL(VecWAXPY(scratch, -1 / lipschitz(), work.current.gradient, work.current.x));
    work.term->prox(scratch, {1 / lipschitz()}, work.trialY);
    A2GD_CALL(VecWAXPY(scratch, -1, work.trialY, work.current.x));
    const double residual = lipschitz() * norm2(scratch);
    A2GD_CALL(VecAXPBYPCZ(work.trial.x, 1 + momentum, -momentum, 0, work.trialY, work.y));
    if (!search.moveUncertified(residual)) return false;
    search.iterates().acceptMomentum();
    return true;
  }

  double t_ = 1;
};

}  // namespace

std::unique_ptr<Method> makeFista(Tao) { return std::make_unique<Fista>(); }

}  // namespace a2gd
