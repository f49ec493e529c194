// What the comparison methods with momentum share: constants, restarts, and steps with no search.
#pragma once

#include <optional>
#include <string>

#include "search/method.hpp"

namespace a2gd {

class MomentumMethod : public Method {
 public:
  void readOptions(OptionReader& options) override;
  void view(PetscViewer asciiViewer) const override;
  bool handlesProx() const override { return false; }
  void start(Search& search, Search::Continuity continuity) override;
  void step(Search& search, bool mustCertify) final;

 protected:
  enum class Needs { nothing, lipschitz, lipschitzAndConvexity };

  MomentumMethod(std::string type, Needs needs) : type_(std::move(type)), needs_(needs) {}

  virtual void advance(Search& search, bool mustCertify) = 0;

  /// Steps since the start or the last restart.
  double age() const { return age_; }
  double lipschitz() const { return lipschitz_; }
  double convexity() const { return convexity_; }
  void setCurvature(double lipschitz, double convexity);

  /// Takes the step as it is. Throws Halt if the objective is not finite there.
  static Segment takeStep(Search& search, const StepRule& rule);

  /// x+ = x + momentum (x - y) - length grad h(x), and y+ = x - grad h(x) / L.
  StepRule momentumRule(double momentum, double length) const;

  void restart(Search& search);

 private:
  std::string optionName(const char* name) const { return "-tao_" + type_ + '_' + name; }

  std::string type_;
  Needs needs_;
  std::optional<double> givenLipschitz_;
  std::optional<double> givenConvexity_;
  int restartAfter_ = 0;
  double lipschitz_ = 0;
  double convexity_ = 0;
  double age_ = 0;
  int failuresInARow_ = 0;
  double valueAtRestart_ = 0;
};

}  // namespace a2gd
