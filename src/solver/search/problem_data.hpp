// What the application has said of its problem beyond what a Tao holds.
#pragma once

#include <a2gd/a2gd.h>

#include <memory>
#include <optional>

#include "support/option_reader.hpp"
#include "support/owned.hpp"
#include "terms/callback_term.hpp"
#include "terms/separable_term.hpp"

namespace a2gd {

/// g, ready for use. At most one member is set.
struct NonsmoothPart {
  std::unique_ptr<SeparableTerm> separable;
  std::unique_ptr<ProximalTerm> general;
};

/// Lives on the Tao as a composed object, and so outlasts a change of type.
struct ProblemData {
  TaoA2GDProxType proxType = TAO_A2GD_PROX_NONE;
  double lambda = 0;
  double ridge = 0;
  Owned<Vec> weights;
  ProxCallbacks callbacks;
  double lower = -kInfinity;  ///< from options, on top of the Tao's own bounds
  double upper = kInfinity;
  Owned<Mat> metric;
  std::optional<double> lipschitz;
  std::optional<double> convexity;
  std::int64_t revision = 0;  ///< counts the changes of g

  /// The last solution with its subgradient, where g is not separable.
  struct Certificate {
    Owned<Vec> x;
    Owned<Vec> subgradient;
  } certificate;

  static ProblemData& of(Tao tao);

  /// Replaces g.
  void setPenalty(TaoA2GDProxType type, double newLambda, double newRidge, Vec newWeights);

  void readOptions(OptionReader& options);
  void view(PetscViewer viewer) const;

  /// Joins g with the bounds that the Tao holds now. Collective.
  NonsmoothPart nonsmoothPart(Tao tao, Vec x) const;

 private:
  std::string weightsFile_;  ///< read once the layout of x is known
};

}  // namespace a2gd
