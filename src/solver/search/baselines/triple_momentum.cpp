// The triple momentum method of Van Scoy, Freeman and Lynch, with rho = 1 - sqrt(mu / L) and
// gamma = rho^2 / ((1 + rho) (2 - rho)).
#include <cmath>

#include "search/baselines/baselines.hpp"
#include "search/baselines/momentum_method.hpp"

namespace a2gd {
namespace {

// xi+ = xi + (1 + rho) gamma (xi - xi-) - (1 + rho) / L grad h(x),  x = xi + gamma (xi - xi-).
// y holds xi, and x - y stands in for the difference.
class TripleMomentum : public MomentumMethod {
 public:
  TripleMomentum() : MomentumMethod(TAOTM, Needs::lipschitzAndConvexity) {}

  void start(Search& search, Search::Continuity continuity) override {
    MomentumMethod::start(search, continuity);
    if (convexity() == 0) throw Error("-tao_type tm needs a positive mu (-tao_tm_convexity)");
  }

 private:
  void advance(Search& search, bool) override {
    const double rho = 1 - std::sqrt(convexity() / lipschitz());
    const double gamma = rho * rho / ((1 + rho) * (2 - rho));
    StepRule rule;
    rule.descent = (1 + rho) / lipschitz();
    rule.keep = -rho;
    rule.back = 1 + rho;
    rule.length = (1 + gamma) * rule.descent;
    rule.pull = 1 - (1 + gamma) * (1 + rho);
    takeStep(search, rule);
  }
};

}  // namespace

std::unique_ptr<Method> makeTripleMomentum(Tao) { return std::make_unique<TripleMomentum>(); }

}  // namespace a2gd
