// The tolerances of a Tao: those that the application has set, and those left at their defaults.
#pragma once

#include <optional>

#include "search/search.hpp"
#include "support/option_reader.hpp"

namespace a2gd {

class Tolerances {
 public:
  explicit Tolerances(Tao tao) : tao_(tao) {}

  /// On the relative change of f and of x in an iteration; 0 is off.
  void setOnChange(double objective, double x);
  double onObjectiveChange() const { return onObjective_; }
  double onMove() const { return onMove_; }
  void readOptions(OptionReader& options);
  void view(PetscViewer viewer) const;

  /// Whether the application has said when to stop, by a tolerance or by a test of its own.
  bool areSet() const;

  /// Of the two that have a default, those that the point meets and that nobody has set.
  struct Defaults {
    bool absolute = false, relative = false;
  };
  Defaults defaultsMetAt(const Point& point) const;
  bool isSetOneMetAt(const Point& point, double firstResidual) const;

  /// Runs the Tao's convergence test, with these defaults turned off.
  void runTestWithout(const Defaults& doubted) const;

  void beginSolve() { lastMove_ = lastObjective_ = 0; }
  /// Takes every iterate, before anything overwrites the one before it. Collective.
  std::optional<Ending> testChange(const Iterates& iterates);

 private:
  Tao tao_;
  double onObjective_ = 0;
  double onMove_ = 0;
  double lastObjective_ = 0;
  double lastMove_ = 0;
};

}  // namespace a2gd
