// Gradient descent with an adaptive step, as a solver of its own.
#pragma once

#include <memory>

#include "search/gradient_descent.hpp"
#include "search/method.hpp"

namespace a2gd {

class DescentMethod : public Method {
 public:
  void readOptions(OptionReader&) override {}
  void view(PetscViewer) const override {}
  bool handlesProx() const final { return true; }

  void start(Search&, Search::Continuity continuity) final {
    if (continuity == Search::Continuity::none) rule_.reset();
  }

  void step(Search& search, bool) final {
    if (!rule_) rule_ = makeRule(probeLipschitz(search));
    takeGradientStep(search, *rule_, false);
  }

 private:
  virtual std::unique_ptr<StepLengthRule> makeRule(double lipschitz) const = 0;

  std::unique_ptr<StepLengthRule> rule_;
};

}  // namespace a2gd
