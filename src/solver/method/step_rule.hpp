// The coefficients of one step. Every method of the library takes steps of this form.
#pragma once

namespace a2gd {

/// With d = M^-1 (grad h(x) + q) and d+ the same at x+, where q is the subgradient that the prox
/// yields at x+:
///   x+ = prox of length * g at x + pull (y - x) - length M^-1 grad h(x)
///   y+ = x+ + keep (y - x+) + back (x - x+) - descent d - trialDescent d+
/// A length alone gives a proximal gradient step that leaves y+ = x+.
struct StepRule {
  double length = 0;
  double pull = 0;
  double keep = 0;
  double back = 0;
  double descent = 0;
  double trialDescent = 0;
};

}  // namespace a2gd
