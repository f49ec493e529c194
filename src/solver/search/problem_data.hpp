// What the application has said of h beyond what a Tao holds.
#pragma once

#include <optional>

#include "support/composed.hpp"

namespace a2gd {

/// Lives on the Tao as a composed object, and so outlasts a change of type.
struct ProblemData {
  Owned<Mat> metric;
  std::optional<double> lipschitz;
  std::optional<double> convexity;

  static ProblemData& of(Tao tao) { return composedWith<ProblemData>(tao, "a2gd::ProblemData"); }
};

}  // namespace a2gd
