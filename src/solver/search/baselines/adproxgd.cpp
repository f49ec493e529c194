// Malitsky and Mishchenko's adaptive proximal gradient method: x+ = prox(x - a g), with the step
// length a of method/gradient_steps.cpp.
#include "search/baselines/baselines.hpp"
#include "search/baselines/descent_method.hpp"

namespace a2gd {
namespace {

class AdProxGd : public DescentMethod {
  std::unique_ptr<StepLengthRule> makeRule(double lipschitz) const override {
    return std::make_unique<AdProxGdRule>(lipschitz);
  }
};

}  // namespace

std::unique_ptr<Method> makeAdProxGd(Tao) { return std::make_unique<AdProxGd>(); }

}  // namespace a2gd
