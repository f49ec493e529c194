#include "tao/tolerances.hpp"

#include <petsc/private/taoimpl.h>

#include <cmath>

#include "support/checks.hpp"
#include "support/view.hpp"

namespace a2gd {
namespace {

/// Sets a tolerance to 0 for as long as it lives, unless the application changes it meanwhile.
class Suspension {
 public:
  Suspension(PetscReal& tolerance, bool acts)
      : tolerance_(tolerance), value_(acts ? std::exchange(tolerance, 0) : 0) {}
  Suspension(const Suspension&) = delete;
  Suspension& operator=(const Suspension&) = delete;
  ~Suspension() {
    if (tolerance_ == 0) tolerance_ = value_;
  }

 private:
  PetscReal& tolerance_;
  PetscReal value_;
};

/// As TaoDefaultConvergenceTest() has them.
Tolerances::Defaults metAt(Tao tao, const Point& point) {
  const double objective = point.value.total();
  return {point.residualNorm <= tao->gatol,
          objective != 0 && std::abs(point.residualNorm / objective) <= tao->grtol};
}

}  // namespace

void Tolerances::setOnChange(double objective, double x) {
  const auto checked = [](double value, const char* name) {
    return asksForDefault(value) ? 0 : nonNegative(value, name);
  };
  const double onObjective = checked(objective, "the tolerance on f (-tao_a2gd_frtol)");
  onMove_ = checked(x, "the tolerance on x (-tao_a2gd_xrtol)");
  onObjective_ = onObjective;
}

void Tolerances::readOptions(OptionReader& options) {
  const char* setter = "TaoA2GDSetChangeTolerances";
  const auto objective = options.real(
      "-tao_a2gd_frtol", "Stop if a step changes f by at most this fraction", setter, onObjective_);
  const auto x = options.real("-tao_a2gd_xrtol",
                              "Stop if a step changes x by at most this fraction", setter, onMove_);
  setOnChange(objective.value_or(onObjective_), x.value_or(onMove_));
}

void Tolerances::view(PetscViewer viewer) const {
  if (onObjective_ + onMove_ == 0) return;
  printLine(viewer, "tolerances on the change: frtol=", onObjective_, ", xrtol=", onMove_);
}

bool Tolerances::areSet() const {
  const auto [absolute, relative] = compat::tolerancesSet(tao_);
  return absolute || relative || tao_->gttol > 0 || tao_->steptol > 0 ||
         onObjective_ + onMove_ > 0 || tao_->ops->convergencetest != TaoDefaultConvergenceTest;
}

Tolerances::Defaults Tolerances::defaultsMetAt(const Point& point) const {
  const auto [absolute, relative] = compat::tolerancesSet(tao_);
  const Defaults met = metAt(tao_, point);
  return {met.absolute && !absolute, met.relative && !relative};
}

bool Tolerances::isSetOneMetAt(const Point& point, double firstResidual) const {
  const auto [absolute, relative] = compat::tolerancesSet(tao_);
  const Defaults met = metAt(tao_, point);
  return (met.absolute && absolute) || (met.relative && relative) ||
         point.residualNorm < tao_->gttol * firstResidual || point.value.total() <= tao_->fmin;
}

void Tolerances::runTestWithout(const Defaults& doubted) const {
  const Suspension absolute(tao_->gatol, doubted.absolute), relative(tao_->grtol, doubted.relative);
  A2GD_CALL_BACK(tao_->ops->convergencetest(tao_, tao_->cnvP));
}

std::optional<Ending> Tolerances::testChange(const Iterates& iterates) {
  if (onObjective_ + onMove_ == 0) return std::nullopt;
  const double objective = iterates.workspace().current.value.total();
  const double before = std::exchange(lastObjective_, objective);
  const auto [move, size] = iterates.lastMoveAndSize();
  // The first steps are short on purpose, and a rejected one leaves x where it was.
  if (move == 0 || move > 2 * std::exchange(lastMove_, move)) return std::nullopt;
  if (onObjective_ > 0 && std::abs(objective - before) <=
                              onObjective_ * std::max(std::abs(objective), std::abs(before))) {
    return Ending::smallObjectiveChange;
  }
  return move <= onMove_ * size ? std::optional(Ending::smallMove) : std::nullopt;
}

}  // namespace a2gd
