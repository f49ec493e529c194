// What the application has said of its problem beyond what a Tao holds.
#pragma once

#include <csignal>
#include <optional>

#include "support/composed.hpp"

namespace a2gd {

/// Lives on the Tao as a composed object, and so outlasts a change of type.
struct ProblemData {
  Owned<Mat> metric;
  Owned<Mat> hessianPattern;
  std::optional<double> lipschitz;
  std::optional<double> convexity;
  const volatile std::sig_atomic_t* stopFlag = nullptr;

  static ProblemData& of(Tao tao) { return composedWith<ProblemData>(tao, "a2gd::ProblemData"); }
};

}  // namespace a2gd
