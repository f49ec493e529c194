// Step lengths for gradient descent without momentum: A2GD's warm-ups, and solvers of their own.
#pragma once

#include <array>

#include "method/segment.hpp"

namespace a2gd {

class StepLengthRule {
 public:
  explicit StepLengthRule(double lipschitz) : lipschitz_(lipschitz) {}
  virtual ~StepLengthRule() = default;

  /// The next step has length 1 / L.
  double lipschitz() const { return lipschitz_; }

  /// Whether a usable trial step stands. Either way, it sets L for the next trial.
  virtual bool review(const Segment& segment) = 0;

  /// After a trial step that cannot stand, whatever the rule thinks.
  void shortenStep(const Segment& segment);

  void shortenStep(double fraction) { lipschitz_ /= fraction; }

  virtual double convexity() const { return 0; }
  virtual double perturbation() const { return 0; }

  /// The rule's state, for a checkpoint.
  virtual std::array<double*, 3> state() = 0;

 protected:
  double* lipschitzState() { return &lipschitz_; }
  void setLipschitz(double lipschitz) { lipschitz_ = lipschitz; }

 private:
  double lipschitz_;
};

/// Malitsky and Mishchenko's adaptive proximal gradient method, which never searches.
class AdProxGdRule : public StepLengthRule {
 public:
  using StepLengthRule::StepLengthRule;
  bool review(const Segment& segment) override;
  std::array<double*, 3> state() override { return {lipschitzState(), &growth_, nullptr}; }

 private:
  double growth_ = 1.0 / 3;  ///< theta, the ratio of the last two step lengths
};

/// The paper's ad-GD (Appendix A).
class AdGdRule : public StepLengthRule {
 public:
  struct Options {
    bool searchesEveryStep = false;  ///< keep b1 <= 0 rather than p <= 0
    bool usesNesterovCriterion = false;
    bool usesBarzilaiBorwein = false;  ///< estimate L from <dg, dx> rather than from D_h
  };

  AdGdRule(double lipschitz, const Options& options)
      : StepLengthRule(lipschitz), options_(options), convexity_(lipschitz) {}

  bool review(const Segment& segment) override;
  double perturbation() const override { return perturbation_; }
  double convexity() const override { return convexity_; }
  std::array<double*, 3> state() override {
    return {lipschitzState(), &convexity_, &perturbation_};
  }

 private:
  Options options_;
  double convexity_;
  double perturbation_ = 0;
};

}  // namespace a2gd
