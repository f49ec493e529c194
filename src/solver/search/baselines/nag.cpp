// Nesterov's accelerated gradient method: y+ = x - g / L,  x+ = y+ + k / (k + 3) (y+ - y).
#include "search/baselines/baselines.hpp"
#include "search/baselines/momentum_method.hpp"

namespace a2gd {
namespace {

// x is the extrapolated point, where the gradient is taken; y is the last gradient step's end.
class Nag : public MomentumMethod {
 public:
  Nag() : MomentumMethod(TAONAG, Needs::lipschitz) {}

 private:
  void advance(Search& search, bool) override {
    const double momentum = age() / (age() + 3);
    takeStep(search, momentumRule(momentum, (1 + momentum) / lipschitz()));
  }
};

}  // namespace

std::unique_ptr<Method> makeNag(Tao) { return std::make_unique<Nag>(); }

}  // namespace a2gd
